"""Exact methods for the multi-pickup and delivery problem with time windows.

What is exported here is the public API. The modules below it may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from engine.errors import InputError, ModelTooLargeError, MpdptwError, SolverError, UnsupportedError
from engine.formats.instances import read_instance, write_instance
from engine.formats.plans import read_plan, write_plan
from engine.formats.route_files import write_routes
from engine.formats.saved_run import SavedRun, load_run, save_run
from engine.problem.check import Verdict, Violation, check_plan
from engine.problem.costs import Costs
from engine.problem.instance import Instance, Location, Request, SoftWindows, VehicleType, Weights
from engine.problem.plan import Plan, Route
from engine.problem.schedule import Visit, schedule_route
from engine.runs.events import (
    Annealing,
    Bound,
    Conflict,
    CutRound,
    Event,
    Incumbent,
    LargerFleet,
    Notice,
    Orderings,
    SectorStep,
    Stage,
    TreeNode,
)
from engine.runs.result import FamilyWork, Result
from engine.runs.settings import Settings

if TYPE_CHECKING:
    from engine.pipeline.compile import compile_kernels
    from engine.pipeline.export import export_model
    from engine.pipeline.solve import solve
    from engine.studies.run import load_study, run_study

__all__ = [
    "Annealing",
    "Bound",
    "Conflict",
    "Costs",
    "CutRound",
    "Event",
    "FamilyWork",
    "Incumbent",
    "InputError",
    "Instance",
    "LargerFleet",
    "Location",
    "ModelTooLargeError",
    "MpdptwError",
    "Notice",
    "Orderings",
    "Plan",
    "Request",
    "Result",
    "Route",
    "SavedRun",
    "SectorStep",
    "Settings",
    "SoftWindows",
    "SolverError",
    "Stage",
    "TreeNode",
    "UnsupportedError",
    "VehicleType",
    "Verdict",
    "Violation",
    "Visit",
    "Weights",
    "check_plan",
    "compile_kernels",
    "export_model",
    "load_run",
    "load_study",
    "read_instance",
    "read_plan",
    "run_study",
    "save_run",
    "schedule_route",
    "solve",
    "write_instance",
    "write_plan",
    "write_routes",
]


# Reading or checking a plan should not wait for Numba and the solvers to load. So these functions
# are imported when they are first used.
_MODULE_OF = {
    "compile_kernels": "engine.pipeline.compile",
    "export_model": "engine.pipeline.export",
    "load_study": "engine.studies.run",
    "run_study": "engine.studies.run",
    "solve": "engine.pipeline.solve",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _MODULE_OF:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_MODULE_OF[name]), name)
