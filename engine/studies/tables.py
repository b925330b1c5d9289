"""The tables of a study: one by configuration, and one by type of instance."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, islice

import pandas as pd

from engine.runs.result import refutes
from engine.studies.design import Grouping
from engine.studies.measures import AGAINST_BEST_KNOWN, MEASURES, Measure, Runs, is_solved
from engine.studies.results import Results
from engine.studies.run_table import run_table

Cell = float | str | None
GROUPINGS: dict[Grouping, str] = {"type": "Type", "instance": "Instance", "requests": "Requests"}


@dataclass(frozen=True)
class Head:
    """Of a column. Neighbours with the same `group` stand under one heading."""

    group: str
    title: str
    decimals: int | None = None
    """None for a column of names."""
    is_published: bool = False


@dataclass(frozen=True)
class Table:
    caption: str
    heads: Sequence[Head]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    """What a reader must know to read the numbers aright. It goes wherever the caption goes."""

    @property
    def flat(self) -> pd.DataFrame:
        """With one line of headings, and the numbers unrounded."""
        titles = [": ".join(filter(None, (head.group, head.title))) for head in self.heads]
        return pd.DataFrame(self.rows, columns=titles, dtype=object)

    @property
    def texts(self) -> list[list[str]]:
        return [list(map(_text, self.heads, row)) for row in self.rows]

    @property
    def spans(self) -> list[tuple[str, int]]:
        """The upper line of headings, each with its number of columns."""
        groups = groupby(head.group for head in self.heads)
        return [(group, len(list(members))) for group, members in groups]


def _text(head: Head, cell: Cell) -> str:
    if cell is None or isinstance(cell, str):
        return "\N{EN DASH}" if cell is None else cell
    return f"{cell:,}" if head.is_published else f"{cell:,.{head.decimals or 0}f}"


class Tables:
    def __init__(self, results: Results) -> None:
        self.design = results.design
        self.stored = run_table(self.design, results.current)
        plans = pd.DataFrame(
            [(run.fingerprint, run.outcome.objective) for run in results.records.values()],
            columns=["fingerprint", "objective"],
        )
        best = plans.astype({"objective": float}).groupby("fingerprint")["objective"].min()
        self.stored["best_known"] = self.stored["fingerprint"].map(best).astype(float)
        # A later release may know more measures.
        self.measures = [MEASURES[name] for name in self.design.measures if name in MEASURES]

    @cached_property
    def runs(self) -> Runs:
        """Only of those instances and seeds that every configuration has been through."""
        groups = {config.name: config.group for config in self.design.compared}
        runs = self.stored[self.stored["config"].isin(groups)]
        runs = runs[runs.groupby(["instance", "seed"])["config"].transform("size") == len(groups)]
        runs = runs.assign(group=runs["config"].map(groups), solved=is_solved(runs))
        alike = runs.groupby(["instance", "seed", "group"])["solved"]
        by_all, by_some = (alike.transform(how).astype(bool) for how in ("all", "any"))
        return runs.assign(solved_by_all=by_all, solved_by_none=~by_some)

    def note(self, measures: Sequence[Measure]) -> str:
        """What was run, and what the means are over."""
        runs, names = self.runs, {measure.name for measure in measures}
        if runs.empty:
            return ""
        count = runs["instance"].nunique()
        limits = " or ".join(
            f"{limit:,g}" for limit in sorted(runs["time_limit"].dropna().unique())[:6]
        )
        parts = [f"Here: {count:,} instance{'s' * (count > 1)}, and at most {limits} s for a run."]
        if {"seconds-by-all", "open-gap"} & names:
            cases = runs.drop_duplicates(["instance", "seed", "group"])
            for group, part in cases.groupby("group"):
                label = f" ({group!s})" if group else ""
                by_all, by_none = part["solved_by_all"].sum(), part["solved_by_none"].sum()
                parts.append(f"Solved by all{label}: {by_all:,}; by none: {by_none:,}.")
        planless = runs.loc[runs["best_known"].isna(), "instance"].nunique()
        if planless and names & AGAINST_BEST_KNOWN:
            parts.append(f"The gaps leave out {planless:,} without a plan.")
        return " ".join(parts)

    @cached_property
    def contradictions(self) -> list[str]:
        """Claims that another run's checked plan refutes. There should never be one."""
        return [
            f"{run['config']} on {run['instance']} claims "
            + ("that there is no plan" if is_infeasible else f"a bound of {run['lower_bound']:.4f}")
            + f", but another run has a plan that costs {run['best_known']:.4f}."
            for run in self.stored[self.stored["best_known"].notna()].to_dict("records")
            if (is_infeasible := run["status"] == "infeasible")
            or refutes(run["best_known"], run["lower_bound"])
        ]

    def summary(self, measures: Sequence[Measure] | None = None) -> Table:
        """A paper's figure stands beside each measure that has one."""
        configs = self.design.compared
        heads = [Head("", "Configuration"), Head("", "Runs", 0)]
        groups = [self.runs[self.runs["config"] == config.name] for config in configs]
        columns: list[Sequence[Cell]] = [[c.name for c in configs], [len(runs) for runs in groups]]
        has_failures = bool((self.runs["ending"] == "failed").any())
        measures = measures or [*dict.fromkeys(self.measures + [MEASURES["failed"]] * has_failures)]
        for measure in measures:
            columns.append([_value(measure, runs) for runs in groups])
            published = [config.published.get(measure.name) for config in configs]
            if any(figure is not None for figure in published):
                heads.append(Head(measure.title, "Here", measure.decimals))
                heads.append(Head(measure.title, "Paper", measure.decimals, is_published=True))
                columns.append(published)
            else:
                heads.append(Head("", measure.title, measure.decimals))
        caveat = " The paper's figures are from its own instances, solver and time limit."
        note = self.note(measures) + caveat * any(head.is_published for head in heads)
        return Table(self.design.title, heads, list(zip(*columns, strict=True)), note.strip())

    def by_group(
        self,
        measures: Sequence[Measure] | None = None,
        group_by: Grouping | None = None,
        most: int | None = None,
    ) -> Table:
        """With the `most` first groups, and then one row of all."""
        measures, group_by = measures or self.measures, group_by or self.design.group_by
        names = [config.name for config in self.design.compared]
        heads = [Head("", GROUPINGS[group_by]), Head("", "Runs", 0)]
        heads += [Head(m.title, name, m.decimals) for m in measures for name in names]

        def row(label: str, runs: Runs) -> list[Cell]:
            parts = [runs[runs["config"] == name] for name in names]
            return [label, len(parts[0]), *(_value(m, part) for m in measures for part in parts)]

        groups = self.runs.groupby(group_by, sort=group_by == "requests")
        rows = [row(str(label), runs) for label, runs in islice(groups, most)]
        if left_out := groups.ngroups - len(rows):
            rows.append([f"{left_out:,} more", *[None] * (len(heads) - 1)])
        caption = f"{self.design.title}, by {group_by}"
        if len(rows) > 1:
            rows.append(row("All", self.runs))
        return Table(caption, heads, rows, self.note(measures))


def _value(measure: Measure, runs: Runs) -> float | None:
    value = float(measure.of(runs)) if len(runs) else None
    if value is None or not math.isfinite(value):
        return None
    return int(value) if measure.decimals == 0 and value.is_integer() else value
