"""Exact methods for the multi-pickup and delivery problem with time windows.

What is exported here is the public API. The modules below it may change between releases.
"""

import sys
from importlib import import_module
from types import ModuleType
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
    CutRound,
    Event,
    Incumbent,
    Notice,
    Orderings,
    SectorStep,
    Stage,
    TreeNode,
)
from engine.runs.result import FamilyWork, Result
from engine.runs.settings import Settings

if TYPE_CHECKING:
    from engine.compile import compile_kernels
    from engine.export import export_model
    from engine.solve import solve
    from engine.studies.run import load_study, run_study

__all__ = [
    "Annealing",
    "Bound",
    "Costs",
    "CutRound",
    "Event",
    "FamilyWork",
    "Incumbent",
    "InputError",
    "Instance",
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


def _on_first_use(module: str, name: str) -> property:
    # Importing the module `engine.solve` assigns it to the function's name; that is ignored.
    return property(lambda _: getattr(import_module(module), name), lambda _, __: None)


class _Package(ModuleType):
    """Reading or checking a plan should not wait for Numba and the solvers to load."""

    compile_kernels = _on_first_use("engine.compile", "compile_kernels")
    export_model = _on_first_use("engine.export", "export_model")
    load_study = _on_first_use("engine.studies.run", "load_study")
    run_study = _on_first_use("engine.studies.run", "run_study")
    solve = _on_first_use("engine.solve", "solve")


sys.modules[__name__].__class__ = _Package
