"""Format the verdict on an inequality and its strength, as JSON and as text.

Programs depend on the JSON keys: add to them, but never rename or remove one.
"""

from fractions import Fraction
from typing import Any

from engine.analysis.validity import ValidityResult
from engine.formats.plans import format_plan
from engine.polytope.plans import NotListed
from engine.polytope.strength import Strength
from explorer.cli.loading import LoadedInstance
from explorer.cli.result_output import aligned, instance_facts, instance_json, route_json

_VERDICTS = {
    "valid": "Valid. No feasible plan violates it.",
    "invalid": "Invalid. A feasible plan violates it.",
    "undecided": "Undecided. The search found neither a counterexample nor a proof.",
}


def cut_json(
    loaded: LoadedInstance, validity: ValidityResult, strength: Strength | NotListed
) -> dict[str, Any]:
    """Return the object that `mpdptw cut --json` prints."""
    known = strength if isinstance(strength, Strength) else None
    plan = validity.plan
    return {
        "verdict": validity.verdict,
        "counterexample": plan and [route_json(loaded, route) for route in plan.routes],
        "counterexample_cost": validity.cost,
        "plans": known and known.plans,
        "dimension": known and known.dimension,
        "face_dimension": known and known.face_dimension,
        "facet": known and known.is_facet,
        "tight_plans": known and known.tight_plans,
        "largest_value": known and _number(known.largest_value),
        "smallest_value": known and _number(known.smallest_value),
        "message": f"{_verdict(validity)} {_summary(strength)}",
        "notices": list(loaded.file.notes),
        **instance_json(loaded),
    }


def cut_text(
    loaded: LoadedInstance, validity: ValidityResult, strength: Strength | NotListed
) -> str:
    """Return the text that `mpdptw cut` prints. It ends with the counterexample, if any."""
    facts: list[tuple[str, str | float | None]] = [("Verdict", _verdict(validity))]
    if isinstance(strength, Strength) and strength.plans:
        facts += [
            (
                "Plans",
                f"{strength.plans:,}. Their hull P has dimension {strength.dimension}.",
            ),
            ("Left side", f"From {strength.smallest_value} to {strength.largest_value} over P."),
            ("Tight plans", f"{strength.tight_plans:,}"),
        ]
    facts += [("Strength", _summary(strength)), ("Plan's cost", validity.cost)]
    text = aligned(*instance_facts(loaded), *facts)
    return f"{text}\n{format_plan(validity.plan)}" if validity.plan else text


def _verdict(validity: ValidityResult) -> str:
    if validity.why_undecided:
        return f"Undecided. {validity.why_undecided}"
    return _VERDICTS[validity.verdict]


def _summary(strength: Strength | NotListed) -> str:
    if isinstance(strength, NotListed):
        return f"The strength was not computed. {strength.reason}"
    return strength.summary


def _number(value: Fraction | None) -> float | None:
    if value is None:
        return None
    return int(value) if value.denominator == 1 else float(value)
