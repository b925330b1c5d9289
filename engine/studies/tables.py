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
from engine.studies.results import StudyResults
from engine.studies.run_table import run_table

TableValue = float | str | None
GROUPINGS: dict[Grouping, str] = {"type": "Type", "instance": "Instance", "requests": "Requests"}


@dataclass(frozen=True)
class ColumnHeading:
    """The heading of a column. Adjacent columns with the same `group` share an upper heading."""

    group: str
    title: str
    decimals: int | None = None
    """The number of decimals to show, or None for a column of names."""
    is_published: bool = False
    """Whether the column holds a paper's figures, which are not rounded."""


@dataclass(frozen=True)
class StudyTable:
    """A table of a study, ready to be written as CSV, LaTeX or HTML."""

    caption: str
    heads: Sequence[ColumnHeading]
    rows: Sequence[Sequence[TableValue]]
    note: str = ""
    """What a reader must know to interpret the numbers. It is shown wherever the caption is."""

    @property
    def flat(self) -> pd.DataFrame:
        """The table with a single line of headings, and with unrounded numbers."""
        titles = [": ".join(filter(None, (heading.group, heading.title))) for heading in self.heads]
        return pd.DataFrame(self.rows, columns=titles, dtype=object)

    @property
    def texts(self) -> list[list[str]]:
        """The rows, with each cell formatted for display."""
        return [list(map(_text, self.heads, row)) for row in self.rows]

    @property
    def spans(self) -> list[tuple[str, int]]:
        """The upper line of headings, each with its number of columns."""
        groups = groupby(heading.group for heading in self.heads)
        return [(group, len(list(members))) for group, members in groups]


def _text(heading: ColumnHeading, cell: TableValue) -> str:
    if cell is None:
        return "\N{EN DASH}"
    if isinstance(cell, str):
        return cell
    return f"{cell:,}" if heading.is_published else f"{cell:,.{heading.decimals or 0}f}"


class StudyTables:
    """Builds the tables of a study from its results.

    `stored` has a row for each stored run of the current design. The tables use `runs`.
    """

    def __init__(self, results: StudyResults) -> None:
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
        """The runs to compare, on the instances and seeds that every configuration finished."""
        groups = {config.name: config.group for config in self.design.compared}
        runs = self.stored[self.stored["config"].isin(groups)]
        runs = runs[runs.groupby(["instance", "seed"])["config"].transform("size") == len(groups)]
        runs = runs.assign(group=runs["config"].map(groups), solved=is_solved(runs))
        solved = runs.groupby(["instance", "seed", "group"])["solved"]
        by_all, by_some = (solved.transform(how).astype(bool) for how in ("all", "any"))
        return runs.assign(solved_by_all=by_all, solved_by_none=~by_some)

    def note(self, measures: Sequence[Measure]) -> str:
        """Return a few sentences on what was run, and on which runs the means cover."""
        runs = self.runs
        names = {measure.name for measure in measures}
        if runs.empty:
            return ""
        count = runs["instance"].nunique()
        limits = " or ".join(
            f"{limit:,g}" for limit in sorted(runs["time_limit"].dropna().unique())[:6]
        )
        noun = "instances" if count > 1 else "instance"
        parts = [f"Here: {count:,} {noun}, and at most {limits} s for a run."]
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
        """A sentence for each claim that another run's checked plan refutes. None is expected."""
        sentences = []
        for run in self.stored[self.stored["best_known"].notna()].to_dict("records"):
            if run["status"] == "infeasible":
                claim = "that there is no plan"
            elif refutes(run["best_known"], run["lower_bound"]):
                claim = f"a bound of {run['lower_bound']:.4f}"
            else:
                continue
            sentences.append(
                f"{run['config']} on {run['instance']} claims {claim}, "
                f"but another run has a plan that costs {run['best_known']:.4f}."
            )
        return sentences

    def summary(self, measures: Sequence[Measure] | None = None) -> StudyTable:
        """Return the table with a row for each configuration, with any published figures."""
        configs = self.design.compared
        heads = [ColumnHeading("", "Configuration"), ColumnHeading("", "Runs", 0)]
        groups = [self.runs[self.runs["config"] == config.name] for config in configs]
        columns: list[Sequence[TableValue]] = [
            [c.name for c in configs],
            [len(runs) for runs in groups],
        ]
        if not measures:
            defaults = list(self.measures)
            if (self.runs["ending"] == "failed").any():
                defaults.append(MEASURES["failed"])
            measures = list(dict.fromkeys(defaults))
        for measure in measures:
            columns.append([_value(measure, runs) for runs in groups])
            published = [config.published.get(measure.name) for config in configs]
            if any(figure is not None for figure in published):
                heads.append(ColumnHeading(measure.title, "Here", measure.decimals))
                heads.append(
                    ColumnHeading(measure.title, "Paper", measure.decimals, is_published=True)
                )
                columns.append(published)
            else:
                heads.append(ColumnHeading("", measure.title, measure.decimals))
        note = self.note(measures)
        if any(heading.is_published for heading in heads):
            note += " The paper's figures are from its own instances, solver and time limit."
        return StudyTable(self.design.title, heads, list(zip(*columns, strict=True)), note.strip())

    def by_group(
        self,
        measures: Sequence[Measure] | None = None,
        group_by: Grouping | None = None,
        max_groups: int | None = None,
    ) -> StudyTable:
        """Return the table with a row for each group of instances, and a last row for all of them.

        With `max_groups`, only that many groups are listed.
        """
        measures = measures or self.measures
        group_by = group_by or self.design.group_by
        names = [config.name for config in self.design.compared]
        heads = [ColumnHeading("", GROUPINGS[group_by]), ColumnHeading("", "Runs", 0)]
        heads += [ColumnHeading(m.title, name, m.decimals) for m in measures for name in names]

        def row(label: str, runs: Runs) -> list[TableValue]:
            parts = [runs[runs["config"] == name] for name in names]
            return [label, len(parts[0]), *(_value(m, part) for m in measures for part in parts)]

        groups = self.runs.groupby(group_by, sort=group_by == "requests")
        rows = [row(str(label), runs) for label, runs in islice(groups, max_groups)]
        if left_out := groups.ngroups - len(rows):
            rows.append([f"{left_out:,} more", *[None] * (len(heads) - 1)])
        caption = f"{self.design.title}, by {group_by}"
        if len(rows) > 1:
            rows.append(row("All", self.runs))
        return StudyTable(caption, heads, rows, self.note(measures))


def _value(measure: Measure, runs: Runs) -> float | None:
    """Return a measure of these runs, or None if it is undefined."""
    value = float(measure.of(runs)) if len(runs) else None
    if value is None or not math.isfinite(value):
        return None
    return int(value) if measure.decimals == 0 and value.is_integer() else value
