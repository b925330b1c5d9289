"""Lists the constraints of the precedence model, with their values at the optimum of its LP."""

from collections.abc import Collection, Mapping, Sequence

from engine.analysis.listed_constraints import Addend, ListedConstraint, shortened
from engine.analysis.model_reader import ListedModel, Located, ModelReader, Variable
from engine.formulations.model import Key
from engine.methods.prepared import PreparedInstance
from engine.precedence.constraints import build
from engine.precedence.model import PrecedenceModel
from engine.registry.algebra import ConstraintGroup
from engine.runs.settings import Settings
from engine.solvers.relaxation import Relaxation

_INDICES = {"X": "vp", "Y": "rv", "W": "rrg", "S": "ii"} | dict.fromkeys(
    ("OC", "D", "OT", "OD"), "v"
)
"""What the indices of each variable are: a vehicle, a depot, a request, a class of vehicles or a
stop. Any other variable has one stop."""


def list_precedence_model(prepared: PreparedInstance, settings: Settings) -> ListedModel | None:
    """Build the model and solve its LP relaxation. Return None if that has no solution."""
    prepared.preprocess_precedence(settings.preprocess or ())
    data = prepared.precedence_data
    if not data.may_serve.any(axis=1).all():
        return None
    model = build(data)
    relaxation = Relaxation(model.problem, prepared.clock)
    if (bound := relaxation.solve()) is None:
        return None
    names = (x.name for x in model.problem.variables())
    values = dict(zip(names, relaxation.solution().tolist(), strict=True))
    order = data.request_order or list(range(len(data.requests)))
    variables = {
        x.name: _variable(model, order, key, values.get(x.name, 0.0))
        for key, x in model.variables.items()
    }

    def stops_of(letter: str, index: int) -> Collection[int]:
        return data.requests[index].stops if letter in "rs" else [index]

    reader = ModelReader(model.problem, variables, stops_of, _split_switches)

    def read(group: ConstraintGroup) -> tuple[int | None, list[Located]]:
        if group.name == "objective":
            costs = [each.addend for each in reader.costs() if each.addend.weight]
            return len(costs), [(None, ListedConstraint((shortened(costs),)))]
        return reader.read(group) if group.constraints or group.bounds else (None, [])

    numbers = {stop: order.index(r) + 1 for stop, r in data.request_of.items()}
    return ListedModel(max(0.0, bound), (), read, numbers, _remarks(model))


def _variable(model: PrecedenceModel, order: list[int], key: Key, value: float) -> Variable:
    """Return a variable as it is printed. Requests, vehicles and classes are numbered from 1."""
    letter, *indices = key
    stops: set[int] = set()
    numbers, superscript = [], ""
    for kind, index in zip(_INDICES.get(letter, "i"), indices, strict=True):
        if kind == "r":
            stops.update(model.data.requests[index].stops)
            numbers.append(order.index(index) + 1)
        elif kind == "i":
            stops.add(index)
            numbers.append(index)
        elif kind == "g":
            superscript = f"^{{{index + 1}}}" if len(model.rates) > 1 else ""
        else:
            numbers.append(index + 1 if kind == "v" else index)
    latex = f"{letter}_{{{','.join(map(str, numbers))}}}{superscript}"
    return Variable(key, Addend(1.0, latex, value), stops or None)


def _split_switches(
    group: ConstraintGroup, indices: Mapping[str, int], terms: Sequence[tuple[Key, Addend]]
) -> tuple[list[Addend], list[Addend]]:
    """Take the binary variables with the coefficient -M as the switches of a big-M constraint."""
    if "M(1 -" not in group.latex:
        return [], []
    binaries = [addend for key, addend in terms if key[0] in ("S", "W", "Y")]
    M = max((abs(addend.weight) for addend in binaries), default=0)
    switches = [addend for addend in binaries if addend.weight == -M]
    continuous = [addend for key, addend in terms if key[0] not in ("S", "W", "X", "Y")]
    rest = [addend for _, addend in terms if addend not in switches and addend not in continuous]
    return [*continuous, *rest], switches


def _remarks(model: PrecedenceModel) -> tuple[str, ...]:
    data, remarks = model.data, []
    if data.request_order is not None:
        names = ", ".join(data.requests[r].name for r in data.request_order)
        remarks.append(f"The requests are numbered from 1 in this order: {names}.")
    if model.time_origin:
        remarks.append(f"Times are counted from {model.time_origin:g}, when the first depot opens.")
    for letter, quantity in (("C", "Costs"), ("T", "Times"), ("L", "Loads")):
        if (unit := model.units.get(letter, 1)) != 1:
            remarks.append(f"{quantity} are counted in units of {unit:,.0f}.")
    return tuple(remarks)
