"""Expanding a study into its jobs: one for each instance, configuration and seed."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from engine.errors import InputError
from engine.formats.json_instance import format_json_instance
from engine.problem.instance import Instance
from engine.runs.settings import Settings
from engine.studies.cases import Case
from engine.studies.design import MAX_RUNS, InstanceInfo, RunKey, StudyDesign
from engine.studies.outcome import RunOutcome, RunRecord
from engine.studies.study_file import Options, Study


class CaseInstance(NamedTuple):
    """The instance of a job, without its name, or the reason why it could not be loaded."""

    instance: Instance | None
    fingerprint: str = ""
    """A hash of the instance with its options. It is empty if there is no instance."""
    read_error: str = ""


@dataclass(frozen=True)
class StudyJob:
    """One run of a study that is yet to be carried out."""

    key: RunKey
    problem: CaseInstance
    settings: Settings

    @property
    def order(self) -> tuple[Instance, Settings]:
        """The instance and settings for a worker. The instance is a copy with no cached tables."""
        assert self.problem.instance is not None
        return replace(self.problem.instance), self.settings

    @property
    def requested_settings(self) -> dict[str, Any]:
        """The settings to store: the method, the time limit, and all that are not defaults."""
        return self.settings.model_dump(mode="json", exclude_defaults=True) | {
            "method": self.settings.method,
            "time_limit": self.settings.time_limit,
        }

    def record(self, outcome: RunOutcome, workers: int) -> RunRecord:
        """Return the record of this job. `workers` is the most runs that were under way at once."""
        return RunRecord(
            **self.key._asdict(),
            fingerprint=self.problem.fingerprint,
            settings=self.requested_settings,
            workers=workers,
            outcome=outcome,
        )


def expand_jobs(study: Study, cases: Sequence[Case]) -> tuple[StudyDesign, list[StudyJob]]:
    """Load the instances, and return the study's design and its jobs in running order."""
    if len(cases) * len(study.configs) * len(study.seeds) > MAX_RUNS:
        raise InputError(f"The study has more than {MAX_RUNS:,} runs. Split it into several.")
    variants = {repr(config.options): config.options for config in study.configs}
    problems = {
        case.name: {label: _load_instance(case, options) for label, options in variants.items()}
        for case in cases
    }
    design = StudyDesign(
        title=study.title,
        description=study.description,
        measures=study.measures,
        group_by=study.group_by,
        instances=tuple(_instance_info(case, [*problems[case.name].values()]) for case in cases),
        configs=tuple(config.info for config in study.configs),
        seeds=study.seeds,
    )
    choices = {
        (config.info.name, seed): (repr(config.options), config.settings.replace(seed=seed))
        for config in study.configs
        for seed in study.seeds
    }
    jobs = []
    for key in design:
        variant, settings = choices[key.config, key.seed]
        jobs.append(StudyJob(key, problems[key.instance][variant], settings))
    return design, jobs


def _load_instance(case: Case, options: Options) -> CaseInstance:
    try:
        instance = replace(case.instance(options), name="")
    except InputError as error:
        return CaseInstance(None, read_error=str(error))
    return CaseInstance(
        instance, hashlib.sha256(format_json_instance(instance).encode()).hexdigest()[:20]
    )


def _instance_info(case: Case, problems: Sequence[CaseInstance]) -> InstanceInfo:
    """Describe a case by the size of the first of its variants that could be loaded."""
    for problem in problems:
        if instance := problem.instance:
            return InstanceInfo(case.name, case.type, len(instance.requests), len(instance.stops))
    return InstanceInfo(case.name, case.type)
