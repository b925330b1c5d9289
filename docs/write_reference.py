"""Writes reference.md from the registries: `python -m docs.write_reference`."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from engine import Settings, read_instance
from engine.configure import configure
from engine.cuts.registry import FAMILIES, GROUP_OF
from engine.entry import Entry
from engine.formulations.liftings import LIFTINGS
from engine.formulations.registry import FORMULATIONS
from engine.method import Method
from engine.methods.dondo import DONDO
from engine.methods.routes import ROUTES
from engine.precedence.rules import PRECEDENCE_RULES
from engine.preprocess.registry import RULES
from sample_data import SAMPLES

PAGE = Path(__file__).with_name("reference.md")
OPENING = r"""# Formulations, inequalities and preprocessing

<!-- Made by `python -m docs.write_reference`. Change the registries, and not this page. -->

[Formulations](#formulations) · [Liftings](#liftings-of-ropke1) · [Cut families](#cut-families) ·
[Preprocessing](#preprocessing) · [Rules of the precedence model](#rules-of-the-precedence-model)

The formulas are as implemented. [The papers](papers.md) were read in a scanned text, so a misprint
that is corrected here may belong to the scan. The rows of a model are those for one depot, several
pickups and a capacity; the explorer shows those of your instance. The
[precedence model](precedence-model.md#corrections) has its corrections on its own page.

| Symbol | Meaning |
|---|---|
| $N$, $0$, $E$ | The stops, and the depot at the start and at the end of a route |
| $P_r$, $d_r$ | The pickups and the delivery of request $r$ |
| $[a_i, b_i]$, $s_i$, $q_i$ | The window, service time and load of stop $i$ |
| $t_{ij}$, $c_{ij}$, $x_{ij}$ | The travel time, cost and flow of an arc |
| $x(S)$, $x(S : T)$ | The flow inside a set, and from one set to another |
| $\pi(S)$, $\sigma(S)$ | The pickups of the deliveries in $S$, and the deliveries of its pickups |
"""


def reference() -> str:
    parts = [OPENING.strip(), "## Formulations"]
    for method in (*FORMULATIONS.values(), ROUTES, DONDO):
        parts += [*_entry(method, "###"), *_rows(method)]
    parts += _section("Liftings of ropke1", LIFTINGS.values())
    parts.append("## Cut families")
    for group in dict.fromkeys(GROUP_OF.values()):
        members = (family for name, family in FAMILIES.items() if GROUP_OF[name] == group)
        parts += _section(group, members, "###")
    parts += _section("Preprocessing", RULES.values())
    parts += _section("Rules of the precedence model", PRECEDENCE_RULES.values())
    return "\n\n".join(parts) + "\n"


def _section(title: str, entries: Iterable[Entry], level: str = "##") -> Iterator[str]:
    yield f"{level} {title}"
    for entry in entries:
        yield from _entry(entry, level + "#")


def _entry(entry: Entry, level: str) -> Iterator[str]:
    yield f"{level} {entry.title}"
    source = f" Source: {entry.citation}." if entry.citation else ""
    yield f"`{entry.name}`. {entry.explanation}{source}"
    if entry.latex:
        yield _formula(entry.latex)
    if entry.correction:
        yield f"**Unlike the source:** {entry.correction}"


def _rows(method: Method) -> Iterator[str]:
    instance = read_instance(SAMPLES["classroom"].path, capacity="file")
    settings, _ = configure(instance, Settings(method=method.name))
    yield "<details><summary>Its rows</summary>"
    for group in method.algebra(instance, settings):
        yield " ".join(filter(None, (group.equation, group.title, "(lazy)" * group.lazy)))
        yield _formula(group.latex)
    yield "</details>"


def _formula(latex: str) -> str:
    return f"```math\n{latex}\n```"


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
