"""An instance as its file states it, and the instance to solve once options are applied."""

from dataclasses import dataclass, field, replace

from engine.formats.instance_format import InstanceFormat
from engine.formats.saved_run import SavedRun
from engine.formats.tables.table_error import NO_PREVIEW, TablePreview, no_coordinates_error
from engine.problem.instance import Instance
from engine.problem.options import InstanceOptions, apply_options

_NO_OPTIONS = InstanceOptions()


@dataclass(frozen=True)
class InstanceFile:
    """The result of reading an instance file."""

    stated: Instance
    """The instance exactly as the file states it."""
    format: InstanceFormat | None
    """The format of the file, or None if the file is a saved run."""
    run: SavedRun | None = field(default=None, compare=False, repr=False)
    """The saved run, if the file is one."""
    notes: tuple[str, ...] = field(default=(), compare=False)
    """Notes for the user on what the reader ignored or assumed."""
    unused_columns: tuple[str, ...] = field(default=(), compare=False)
    """The titles of a table's columns that were not read."""
    preview: TablePreview | None = field(default=None, compare=False, repr=False)
    """The top of the table and the role of each column, or None if the file is not a table."""
    time_units: tuple[str, ...] = field(default=(), compare=False)
    """The units from which a table's times were converted to minutes, such as "seconds"."""
    needs_matrix: bool = False
    """Whether the file has neither coordinates nor travel times. The coordinates of `stated` are
    then placeholders, and `instance` refuses."""

    def instance(self, options: InstanceOptions = _NO_OPTIONS) -> Instance:
        """Return the instance to solve, under the options and the format's rule on capacity."""
        if self.needs_matrix:
            raise no_coordinates_error(self.stated.name, self.preview or NO_PREVIEW)
        if options.capacity is None and self.format and not self.format.enforces_capacity:
            options = replace(options, capacity="none")
        return apply_options(self.stated, options)

    def capacity_note(self, options: InstanceOptions = _NO_OPTIONS) -> str:
        """Return one sentence that says which capacity applies under these options."""
        stated = self.stated.fleet[0].capacity
        if isinstance(options.capacity, int | float):
            return f"A capacity of {options.capacity:g} applies, as requested."
        if isinstance(options.capacity, tuple):
            types = (
                f"{vehicles.count} of capacity {vehicles.capacity:g} (type {number})"
                for number, vehicles in enumerate(self.instance(options).fleet, 1)
            )
            return f"The fleet is mixed, as requested: {', '.join(types)}."
        if len(self.stated.fleet) > 1 and options.capacity != "none":
            sizes = (v.capacity for v in self.stated.fleet)
            listed = ", ".join("none" if size is None else f"{size:g}" for size in sizes)
            return f"Each vehicle type has the file's capacity: {listed}."
        if len(self.stated.fleet) > 1:
            return "No capacity applies, as requested."
        if stated is None:
            return "No capacity applies: the file gives none."
        if self.instance(options).fleet[0].capacity is not None:
            return f"The file's capacity of {stated:g} applies."
        why = "as requested"
        if self.format and not options.capacity:
            why = f"as in the {self.format.title} papers"
        return f"No capacity applies: the file's {stated:g} is ignored, {why}."
