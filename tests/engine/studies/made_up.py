"""Results whose numbers are chosen so that their tables can be worked out by hand."""

from engine.problem.plan import Plan
from engine.studies.design import ConfigInfo, InstanceInfo, StudyDesign
from engine.studies.outcome import RunOutcome, RunRecord, failure
from engine.studies.results import StudyResults


def run(cost=None, bound=None, seconds=1.0, **more):
    is_optimal = cost is not None and cost == bound
    status = "optimal" if is_optimal else "feasible" if cost is not None else "unknown"
    usual = {"status": status, "ending": "finished" if is_optimal else "time-limit", "message": ""}
    plan = None if cost is None else Plan.from_stops([[1, 2]])
    return RunOutcome(objective=cost, lower_bound=bound, seconds=seconds, plan=plan, **usual | more)


def results_of(outcomes, measures=("solved", "gap"), configs=None):
    """From {(instance, config, seed): outcome}. An instance's type is its first letter."""
    instances, names, seeds = (dict.fromkeys(part) for part in zip(*outcomes, strict=True))
    design = StudyDesign(
        title="Made up",
        measures=measures,
        instances=tuple(
            InstanceInfo(name, name[0], len(name), 2 * len(name)) for name in instances
        ),
        configs=configs or tuple(ConfigInfo(name, reference=name == "ref") for name in names),
        seeds=tuple(seeds),
    )
    records = (
        RunRecord(
            instance=instance,
            config=config,
            seed=seed,
            fingerprint=instance,
            settings={"time_limit": 10.0},
            workers=1,
            outcome=outcome,
        )
        for (instance, config, seed), outcome in outcomes.items()
    )
    return StudyResults(design, {record.key: record for record in records})


RACE = results_of(
    {
        ("a1", "X", 0): run(100, 100, 1, root_bound=90, nodes=10, plan_seconds=0.5),
        ("a1", "Y", 0): run(100, 100, 4, root_bound=80, nodes=0, plan_seconds=0.25),
        ("a2", "X", 0): run(250, 150, 10, root_bound=100, plan_seconds=9.0),
        ("a2", "Y", 0): run(200, 200, 2, root_bound=200, plan_seconds=1.0),
        ("b11", "X", 0): run(None, 30, 10, root_bound=20),
        ("b11", "Y", 0): failure("Too large.", 0.5),
        ("b11", "ref", 0): run(40),
    },
    configs=(
        ConfigInfo("X", published={"gap": 12.5}),
        ConfigInfo("Y"),
        ConfigInfo("ref", reference=True),
    ),
)
