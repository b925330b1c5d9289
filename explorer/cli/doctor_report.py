"""The tests that `mpdptw doctor` makes, and its report.

The report is most needed when the installation is broken. So each test imports what it needs
itself, and a failure becomes a finding. Nothing is compiled.
"""

import platform
import shutil
import sys
import sysconfig
import tempfile
import textwrap
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from typing import TYPE_CHECKING, Any

from engine.errors import MpdptwError, SolverError
from engine.formats.map_libraries import MAP_LIBRARIES, missing_map_libraries
from engine.runtime.operating_system import system
from engine.workers.machine import this_machine, version_of, versions

if TYPE_CHECKING:
    from engine.solvers.solver import Solver

Finding = dict[str, Any]
MORE_PACKAGES = ("streamlit", "plotly", "pandas", "llvmlite", "python-calamine", *MAP_LIBRARIES)
"""The packages to list besides those that a result records."""
LABEL_WIDTH = 22


def examine() -> Finding:
    """Return the report, as `mpdptw doctor --json` prints it."""
    report: Finding = {
        "platform": _platform(),
        "versions": versions() | {name: version_of(name) for name in MORE_PACKAGES},
    }
    errors = []
    tests: dict[str, tuple[Callable[[], object], object]] = {
        "solvers": (_solvers, []),
        "default_solvers": (_default_solvers, {}),
        "optional": (_optional_parts, []),
        "cache": (_cache, None),
    }
    for key, (test, nothing_found) in tests.items():
        try:
            report[key] = test()
        except Exception as error:
            report[key] = nothing_found
            errors.append(_describe(error))
    return report | {"errors": list(dict.fromkeys(errors))}


def is_healthy(report: Finding) -> bool:
    """Return whether at least one solver works, and every test could be made."""
    return not report["errors"] and any(solver["works"] for solver in report["solvers"])


def report_text(report: Finding) -> str:
    """Return the report as text, wrapped to the width of the terminal."""
    machine = report["platform"]
    solvers = [(each["title"], each["message"]) for each in report["solvers"]]
    defaults = report["default_solvers"]
    for solver in dict.fromkeys(defaults.values()):
        methods = (method for method in defaults if defaults[method] == solver)
        solvers.append((f"{solver} by default", ", ".join(methods)))
    sections = {
        "Platform": [
            ("System", f"{machine['system']} ({machine['release']})"),
            ("Processor", f"{machine['processor']} ({machine['architecture']})"),
            ("Cores", str(machine["cores"])),
            ("Memory", f"{machine['gigabytes']:g} GB"),
            ("Python", machine["python"]),
            ("Python was built for", machine["python_build"]),
            ("Temporary folder", machine["temporary_folder"] or "There is no writable one."),
        ],
        "Versions": list(report["versions"].items()),
        "Solvers": solvers,
        "Optional parts": [(each["title"], each["message"]) for each in report["optional"]],
        "Kernel cache": _cache_rows(report["cache"]),
        "Tests that could not be made": [("Cause", cause) for cause in report["errors"]],
    }
    width = max(LABEL_WIDTH + 40, shutil.get_terminal_size((100, 24)).columns - 1)
    lines = []
    for heading, rows in sections.items():
        if rows:
            lines += ["", heading]
        for label, text in rows:
            lines += textwrap.wrap(
                text,
                width,
                initial_indent=f"  {label:<{LABEL_WIDTH}}",
                subsequent_indent=" " * (LABEL_WIDTH + 2),
                break_long_words=False,
                break_on_hyphens=False,
            )
    return "\n".join(lines[1:]) + "\n"


def _describe(error: Exception) -> str:
    if isinstance(error, MpdptwError):
        return str(error)
    return f"{type(error).__name__}: {str(error).rstrip('.')}."


def _platform() -> Finding:
    machine = this_machine()
    temporary_folder = None
    with suppress(OSError):
        temporary_folder = tempfile.gettempdir()
    return {
        "system": system().name,
        "release": machine.system,
        "processor": machine.processor,
        "architecture": platform.machine(),
        "cores": machine.cores,
        "gigabytes": machine.gigabytes,
        "python": sys.executable,
        "python_build": sysconfig.get_platform(),
        "temporary_folder": temporary_folder,
    }


def _solvers() -> list[Finding]:
    from engine.solvers.registry import SOLVERS

    findings = []
    for solver in SOLVERS.values():
        try:
            works, message = True, _test_solver(solver)
        except Exception as error:
            works, message = False, f"It does not work. {_describe(error)}"
        findings.append(
            {"name": solver.name, "title": solver.title, "works": works, "message": message}
        )
    return findings


def _test_solver(solver: "Solver") -> str:
    """Solve a tiny model, and return what there is to say. Raise the cause of a failure."""
    from engine.solvers import cbc
    from engine.solvers.probe import require_solves

    if cause := solver.why_unavailable():
        raise SolverError(cause)
    require_solves(solver.title, solver.run)
    sentences = ["It solves a tiny model."]
    if solver is cbc.SOLVER:
        program = cbc.find_cbc()
        sentences += [*program.failures, f"The program in use is {program.path}."]
    if limitation := solver.limitation():
        sentences.append(limitation)
    return " ".join(sentences)


def _default_solvers() -> dict[str, str]:
    """Return the solver that each method uses on this machine. `auto` decides by the instance."""
    from engine.methods.registry import METHODS
    from engine.solvers.choice import choose_solver

    return {
        method.name: choose_solver(method.default_solver, is_default=True).solver.name
        for method in METHODS.values()
        if method.default_solver and not method.is_automatic
    }


def _optional_parts() -> list[Finding]:
    from engine.solvers import scip

    without_scip = "Another solver takes its place, and no search tree is shown."
    without_maps = "GeoPackages, shapefiles and other reference systems cannot be used."
    return [
        _part("scip", "SCIP", scip.why_unavailable(), without_scip),
        _part("map-files", "Map-file readers", _why_no_map_readers(), without_maps),
    ]


def _part(name: str, title: str, cause: str | None, consequence: str) -> Finding:
    message = "Present." if cause is None else f"Missing. {cause} {consequence}"
    return {"name": name, "title": title, "available": cause is None, "message": message}


def _why_no_map_readers() -> str | None:
    if missing := missing_map_libraries():
        return f"These packages are not installed: {', '.join(missing)}."
    for name in MAP_LIBRARIES:
        try:
            import_module(name)
        except Exception as error:
            return f"The package {name} cannot be loaded. {_describe(error)}"
    return None


def _cache_rows(cache: Finding | None) -> list[tuple[str, str]]:
    return [("State", cache["message"]), ("Folder", cache["folder"])] if cache else []


def _cache() -> Finding:
    from engine.pipeline.background_compiler import missing
    from engine.pipeline.compile import MAX_UNCOMPILED_STOPS
    from engine.runtime.kernel_cache import cache_root

    import_module("numba")  # Small instances are solved without it, which would hide its faults.
    message = "The kernels are compiled."
    if lacking := sorted(missing()):
        message = (
            f"These groups of kernels will be compiled when they are needed: {', '.join(lacking)}. "
            f"An instance with up to {MAX_UNCOMPILED_STOPS} stops does not wait for that."
        )
    return {"compiled": not lacking, "message": message, "folder": str(cache_root())}
