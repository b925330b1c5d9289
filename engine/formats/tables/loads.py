"""The loads and capacities of a table, converted to one unit."""

from functools import cached_property

from engine.errors import InputError
from engine.formats.tables.grid import text_of
from engine.formats.tables.row_types import DELIVERY, PICKUP
from engine.formats.tables.stop_rows import Entry, StopRows
from engine.formats.tables.units import LOADS, Unit, split_unit, title_unit, words_of
from engine.formats.text import quoted

MAX_PLAIN_TONNES = 200
"""No road vehicle carries this much, so a larger capacity beside tonnes looks like kilograms."""
MAX_OVERLOAD = 20
"""A load of this many times the capacity shows that the two have different units."""
_MEASURED_BY = {"tons": "weight", "gallons": "volume"}
"""What the units measure that have several sizes, and so cannot be converted."""


class Loads:
    """Reads amounts in the unit of the capacity or, if that states none, of the first load."""

    def __init__(self, table: StopRows) -> None:
        self._table = table
        self._capacities = [
            entry
            for stop in table.stops
            if (entry := stop.entries.get("capacity")) and not entry.is_unlimited
        ]
        self._loads = [entry for stop in table.stops for entry in stop.loads]
        entries = (*self._capacities, *self._loads)
        units: dict[Unit, Entry] = {}
        for entry in entries:
            if unit := self._unit_of(entry):
                units.setdefault(unit, entry)
        self._unit = next(iter(units), None)
        if self._unit is not None:
            self._require_comparable(self._unit, units)
        if len(units) > 1:
            first, *others = (unit.name for unit in units)
            table.notes.append(f"Amounts in {' and '.join(others)} were converted to {first}.")

    def amount(self, entry: Entry, what: str) -> float:
        """Return a load or a capacity. Errors call it `what`."""
        with self._table.errors_at(entry):
            value = self._table.numbers.read(split_unit(entry.cell, LOADS)[0], what)
        unit = self._unit_of(entry)
        return unit.to(self._unit, value) if unit and self._unit else value

    def of_stop(self, number: int) -> float:
        """Return the load of a stop. That of a delivery is negative, whatever sign it was given."""
        stop = self._table.stops[number]
        total = 0.0
        for entry in stop.loads:
            load = self.amount(entry, "load")
            with self._table.errors_at(entry):
                if stop.type not in (PICKUP, DELIVERY) and load:
                    raise InputError(f"The {stop.type} has a load of {load:g}; leave it empty.")
                if stop.type == PICKUP and load < 0:
                    raise InputError(f"The load of a pickup is {load:g}; it cannot be negative.")
            total += abs(load)
        return 0.0 - total if stop.type == DELIVERY else total

    def _unit_of(self, entry: Entry) -> Unit | None:
        return split_unit(entry.cell, LOADS)[1] or title_unit(self._table.title(entry), LOADS)

    def _require_comparable(self, unit: Unit, units: dict[Unit, Entry]) -> None:
        """Refuse amounts that cannot be converted to `unit`, or that seem to have another one."""
        table = self._table
        stated = f"the column {quoted(table.title(units[unit]))} is in {unit.name}"
        for entry in (*self._capacities, *self._loads):
            own = self._unit_of(entry)
            title = table.title(entry)
            implied = {"weight", "volume"}.intersection(words_of(title[:200]))
            measures = {own.measures} if own else implied
            shares_unit = not own and _MEASURED_BY.get(unit.measures) in implied
            if measures and unit.measures not in measures and not shares_unit:
                raise table.grid.error(
                    entry.row,
                    f"The column {quoted(title)} gives {own.name if own else min(implied)}, but "
                    f"{stated}. These cannot be converted. Give loads and capacity in one unit.",
                )
            if own is None and (value := abs(self.amount(entry, "amount"))):
                is_too_heavy = unit.name in ("t", "tons") and value >= MAX_PLAIN_TONNES
                if len(units) > 1 or is_too_heavy or self._is_overloaded:
                    raise table.grid.error(
                        entry.row,
                        f"The value {text_of(entry.cell)} in the column {quoted(title)} has no "
                        f"unit, and may have another one than the rest: {stated}. Add the unit "
                        f"to the title, as in {quoted(title + ' (kg)')}.",
                    )

    @cached_property
    def _is_overloaded(self) -> bool:
        capacities = [self.amount(entry, "capacity") for entry in self._capacities]
        loads = [abs(self.amount(entry, "load")) for entry in self._loads]
        return bool(capacities) and max(loads, default=0) >= MAX_OVERLOAD * max(capacities)
