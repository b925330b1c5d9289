"""The program that runs HiGHS on model.mps in its folder, and prints one JSON object per line.

Each new incumbent is printed at once, so no plan is lost where the process can only be killed.
It imports nothing of the engine, so that it starts quickly.
"""

import json
import math
import signal
import time
from pathlib import Path
from typing import Any

import highspy

REPORT_EVERY_SECONDS = 0.2


def main() -> None:
    """Solve the model with the options in task.json. SIGINT ends the search early."""
    interrupted: list[bool] = []
    signal.signal(signal.SIGINT, lambda *_: interrupted.append(True))
    task = json.loads(Path("task.json").read_bytes())
    highs = highspy.Highs()
    for name, value in {"output_flag": False, **task["options"]}.items():
        highs.setOptionValue(name, value)
    highs.readModel("model.mps")
    columns = highs.getLp().col_names_
    if task["start"] is not None:
        start = highspy.HighsSolution()
        start.col_value = [task["start"].get(column, 0.0) for column in columns]
        highs.setSolution(start)

    def print_report(bound: float, nodes: int, solution: Any = None, **extra: str) -> None:
        report: dict[str, Any] = {"bound": bound if math.isfinite(bound) else None, **extra}
        if solution is not None:
            report["values"] = {c: float(v) for c, v in zip(columns, solution, strict=True) if v}
        print(json.dumps({"nodes": max(0, nodes), **report}), flush=True)

    next_report = 0.0

    def on_poll(event: Any) -> None:
        nonlocal next_report
        if time.perf_counter() >= next_report:
            next_report = time.perf_counter() + REPORT_EVERY_SECONDS
            print_report(event.data_out.mip_dual_bound, event.data_out.mip_node_count)
        if interrupted:
            event.interrupt()

    def on_solution(event: Any) -> None:
        print_report(math.inf, event.data_out.mip_node_count, event.data_out.mip_solution)

    highs.cbMipInterrupt.subscribe(on_poll)
    highs.cbMipImprovingSolution.subscribe(on_solution)
    print_report(math.inf, 0)  # The first report says that the search begins.
    highs.run()

    info = highs.getInfo()
    found = info.primal_solution_status == highspy.kSolutionStatusFeasible
    solution = highs.getSolution().col_value if found else None
    print_report(
        info.mip_dual_bound, info.mip_node_count, solution, status=highs.getModelStatus().name
    )


if __name__ == "__main__":
    main()
