"""A study spelt out as its runs."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from engine.errors import InputError
from engine.formats.own import format_own
from engine.problem.instance import Instance
from engine.runs.settings import Settings
from engine.studies.cases import Case
from engine.studies.design import MOST_RUNS, Design, Key, Row
from engine.studies.outcome import Outcome, Record
from engine.studies.study_file import Options, Study


class Problem(NamedTuple):
    """An instance without its name, or else why there is none."""

    instance: Instance | None
    fingerprint: str = ""
    fault: str = ""


@dataclass(frozen=True)
class Job:
    key: Key
    problem: Problem
    settings: Settings

    @property
    def order(self) -> tuple[Instance, Settings]:
        """All that a worker is sent. A fresh copy of the instance has no cached tables."""
        assert self.problem.instance is not None
        return replace(self.problem.instance), self.settings

    @property
    def asked(self) -> dict[str, Any]:
        return self.settings.model_dump(mode="json", exclude_defaults=True) | {
            "method": self.settings.method,
            "time_limit": self.settings.time_limit,
        }

    def record(self, outcome: Outcome, workers: int) -> Record:
        return Record(
            **self.key._asdict(),
            fingerprint=self.problem.fingerprint,
            settings=self.asked,
            workers=workers,
            outcome=outcome,
        )


def spell_out(study: Study, cases: Sequence[Case]) -> tuple[Design, list[Job]]:
    if len(cases) * len(study.configs) * len(study.seeds) > MOST_RUNS:
        raise InputError(f"The study has more than {MOST_RUNS:,} runs. Split it into several.")
    variants = {repr(config.options): config.options for config in study.configs}
    problems = {
        case.name: {label: _problem(case, options) for label, options in variants.items()}
        for case in cases
    }
    design = Design(
        title=study.title,
        description=study.description,
        measures=study.measures,
        group_by=study.group_by,
        instances=tuple(_row(case, [*problems[case.name].values()]) for case in cases),
        configs=tuple(config.column for config in study.configs),
        seeds=study.seeds,
    )
    choices = {
        (config.column.name, seed): (repr(config.options), config.settings.replace(seed=seed))
        for config in study.configs
        for seed in study.seeds
    }
    jobs = []
    for key in design:
        variant, settings = choices[key.config, key.seed]
        jobs.append(Job(key, problems[key.instance][variant], settings))
    return design, jobs


def _problem(case: Case, options: Options) -> Problem:
    try:
        instance = replace(case.instance(options), name="")
    except InputError as error:
        return Problem(None, fault=str(error))
    return Problem(instance, hashlib.sha256(format_own(instance).encode()).hexdigest()[:20])


def _row(case: Case, problems: Sequence[Problem]) -> Row:
    for instance in filter(None, (problem.instance for problem in problems)):
        return Row(case.name, case.type, len(instance.requests), len(instance.stops))
    return Row(case.name, case.type)
