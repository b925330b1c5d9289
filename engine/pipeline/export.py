"""Write a model to a file, for another solver or for reading."""

import tempfile
from pathlib import Path

from engine.errors import InputError
from engine.formats.files import write_atomically
from engine.formulations.model import size_of
from engine.methods.method import ExportedModel
from engine.methods.prepared import PreparedInstance
from engine.methods.registry import METHODS
from engine.pipeline.compile import prepare_kernels
from engine.pipeline.configure import configure, notices_of
from engine.problem.instance import Instance
from engine.registry.entry import look_up
from engine.runs.events import ModelSize
from engine.runs.settings import Settings


def export_model(
    instance: Instance, settings: Settings, path: str | Path
) -> tuple[ModelSize, tuple[str, ...]]:
    """Write the model of an instance to an LP or MPS file.

    Args:
        instance: The problem to model.
        settings: The method and its options. Cuts are included only if `settings.cuts` names some.
            The file then has the cuts that are binding after the root loop.
        path: The file to write. Its name must end in `.lp` or `.mps`.

    Returns:
        The size of the model, and notices for the user. A notice says so if the optimum of the
        file may be only a lower bound, because a file cannot hold lazy constraints.

    Raises:
        InputError: The method is a heuristic, a request cannot be served, or the file cannot be
            written.
        UnsupportedError: The method cannot model a feature of the instance.
        ModelTooLargeError: The model would not fit in memory.
    """
    path = Path(path)
    suffix = path.suffix.lower()
    if suffix not in (".lp", ".mps"):
        raise InputError(f"Cannot tell the format of {path.name}: end its name in .lp or .mps.")
    problem, notices = _build_model(instance, settings)
    with tempfile.TemporaryDirectory(prefix="mpdptw-") as folder:
        temporary = Path(folder, "model")
        if suffix == ".lp":
            problem.writeLP(str(temporary))
        else:
            problem.writeMPS(str(temporary))
        write_atomically(path, temporary.read_bytes())
    return size_of(problem), notices


def _build_model(instance: Instance, requested: Settings) -> ExportedModel:
    requested = requested.replace(cuts=requested.cuts or ())
    choose = look_up(METHODS, requested.method, "method").choose_for_export
    choice = choose(instance, requested, METHODS)
    method = METHODS[choice.settings.method]
    if method.export is None:
        raise InputError(
            f'The method "{method.title}" is a heuristic and has no model. Choose another method.'
        )
    settings, notices = configure(instance, choice.settings)
    prepare_kernels(len(instance.stops), {"pricing", "cuts"} if method.takes_cuts else {"pricing"})
    prepared = PreparedInstance(instance, as_pdptw=bool(settings.as_pdptw))
    if prepared.unservable:
        raise InputError("\n".join(prepared.unservable))
    model = method.export(prepared, settings)
    return ExportedModel(model.problem, (*notices_of(choice), *notices, *model.notices))
