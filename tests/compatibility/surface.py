"""List everything that a user's program, link or saved file can depend on, one item a line.

After a release, add its new items with `python -m tests.compatibility.surface`.
"""

import contextlib
import dataclasses
import inspect
import io
import json
import tempfile
from pathlib import Path

import typer
from pydantic import BaseModel, TypeAdapter

import engine
import sample_data
from engine.alns.operators import PRESETS
from engine.studies import run_table, study_file
from engine.studies.design import StudyDesign
from engine.studies.measures import MEASURES
from engine.studies.outcome import RunRecord
from explorer.app import PAGES
from explorer.cli.main import commands, main
from explorer.lessons.lesson import Lesson
from explorer.serving import Serving
from explorer.state.address import PARAMETERS
from explorer.state.view import TABS

RELEASED = Path(__file__).with_name("released_surface.txt")


def arguments(name, function):
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.kind == parameter.POSITIONAL_OR_KEYWORD:
            yield f"argument {name} {parameter.name} at position {position}"
        if parameter.kind != parameter.VAR_KEYWORD:
            yield f"argument {name} {parameter.name}"
        if isinstance(parameter.default, str | int | float | tuple | None):
            yield f"default {name} {parameter.name} = {parameter.default!r}"


def members(name, kind):
    yield from (f"member {name}.{member}" for member in vars(kind) if not member.startswith("_"))
    if issubclass(kind, BaseModel):
        for member, field in kind.model_fields.items():
            yield f"member {name}.{member}"
            if not field.is_required():
                yield f"default {name} {member} = {field.default!r}"
    elif dataclasses.is_dataclass(kind):
        yield from (f"member {name}.{field.name}" for field in dataclasses.fields(kind))
        yield from arguments(name, kind)
    elif issubclass(kind, Exception):
        yield from (f"error {name} is a {base.__name__}" for base in kind.__mro__[1:-1])
    for member in vars(kind):
        function = getattr(kind, member, None)
        if not member.startswith("_") and (
            inspect.isfunction(function) or inspect.ismethod(function)
        ):
            yield from arguments(f"{name}.{member}", function)


def exports():
    for package in (engine, sample_data):
        for name in package.__all__:
            export = getattr(package, name)
            yield f"export {package.__name__}.{name}"
            if inspect.isclass(export):
                yield from members(name, export)
            elif inspect.isfunction(export):
                yield from arguments(name, export)
    yield from (f"sample {name} in {each.path.name}" for name, each in sample_data.SAMPLES.items())


def flags():
    for name, command in typer.main.get_command(commands).commands.items():
        yield f"command {name}"
        for parameter in command.params:
            for flag in (*parameter.opts, *parameter.secondary_opts):
                if flag.startswith("-"):
                    yield f"flag {name} {flag}"


def printed_json(*words):
    output = io.TextIOWrapper(io.BytesIO(), encoding="utf-8")
    with contextlib.redirect_stdout(output), contextlib.suppress(SystemExit):
        main([*map(str, words), "--json"])
    output.seek(0)
    return json.loads(output.read())


def keys(path, value):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"json {path}.{key}"
            yield from keys(f"{path}.{key}", inner)
    elif isinstance(value, list):
        for inner in value:
            yield from keys(path, inner)


def command_output():
    listing = printed_json("list")
    yield from keys("list", listing)
    for registry, entries in listing.items():
        for entry in entries:
            yield f"name {registry} {entry['name']}"
            for option in entry.get("options", ()):
                yield from (f"choice {option['flag']} {value}" for value in option["choices"])
    yield from (f"name presets {name}" for name in PRESETS)
    with tempfile.TemporaryDirectory() as folder:
        plan = Path(folder, "plan.txt")
        plan.write_text("Route 1 : 2 1\n")
        yield from keys("check", printed_json("check", "tiny", plan))
    options = ("--method", "two-index", "--cuts", "subtour", "--root-only")
    yield from keys("solve", printed_json("solve", "tiny", *options))


def links():
    yield from (f"link page {page}" for page in PAGES)
    yield from (f"link parameter {name}" for name in PARAMETERS)
    yield from (f"link tab {page} {tab}" for page, tabs in TABS.items() for tab in tabs)


def fields(path, schema, definitions):
    """The keys and fixed values of a stored format. The names of its classes may change."""
    if "$ref" in schema:
        schema = definitions[schema["$ref"].rpartition("/")[2]]
    if "const" in (kind := schema.get("properties", {}).get("kind", {})):
        path = f"{path}[{kind['const']}]"
    for value in schema.get("enum", ()):
        yield f"stored {path} = {value}"
    for key, inner in schema.get("properties", {}).items():
        yield f"stored {path}.{key}"
        yield from fields(f"{path}.{key}", inner, definitions)
    nested = [*schema.get("anyOf", ()), *schema.get("oneOf", ()), schema.get("items")]
    for inner in filter(None, nested):
        yield from fields(path, inner, definitions)


def stored_formats():
    formats = {
        "run": engine.SavedRun,
        "lesson": Lesson,
        "study": study_file._Top,
        "study.instances": study_file._Set,
        "study.config": study_file._Config,
        "results.design": StudyDesign,
        "results.record": RunRecord,
    }
    for name, kind in formats.items():
        schema = TypeAdapter(kind).json_schema()
        yield from fields(name, schema, schema.get("$defs", {}))
    yield from (f"results.csv column {name}" for name in run_table.COLUMNS)
    yield from (f"name measures {name}" for name in MEASURES)
    yield from (f"variable MPDPTW_{field.name.upper()}" for field in dataclasses.fields(Serving))


def surface():
    return {*exports(), *flags(), *command_output(), *links(), *stored_formats()}


def released():
    return set(RELEASED.read_text(encoding="utf-8").splitlines())


if __name__ == "__main__":
    lines = sorted(released() | surface())
    RELEASED.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
