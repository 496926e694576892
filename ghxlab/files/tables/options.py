"""What a user can say about a table that the file does not say about itself."""

from typing import Annotated, Any

from ghxlab.errors import InputError
from ghxlab.files.tables.headings import COOLING, HEATING
from ghxlab.files.tables.loads.monthly_loads import LONGEST_PEAK_HOURS
from ghxlab.files.tables.table import DECIMAL_MARKS
from ghxlab.model.schema import units
from ghxlab.model.schema.fields import Choice, Count, Name, Quantity, Reader
from ghxlab.model.schema.section import Section


class _Columns(Reader):
    def read(self, value: Any, from_file: bool) -> tuple[str | int, ...]:
        columns = tuple(value) if isinstance(value, list | tuple) else (value,)
        if not columns or not all(isinstance(each, str | int) and not isinstance(each, bool) for each in columns):
            raise InputError("must be a column's heading or its number from 1, or a list of them")
        return columns


class _Mark(Choice):
    def read(self, value: Any, from_file: bool) -> str:
        return super().read(next((name for name, mark in DECIMAL_MARKS.items() if mark == value), value), from_file)


Columns = Annotated[Any, _Columns()]


class _TableOptions(Section):
    unit: Name | None = None
    decimal: Annotated[str, _Mark(DECIMAL_MARKS)] | None = None
    step: Annotated[float, Quantity(units.TIME_STEP, 60, 3600)] | None = None
    sheet: Name | None = None
    leap_year: Annotated[int, Count(1, 4)] | None = None


class SeriesOptions(_TableOptions):
    column: Columns = None


class LoadOptions(_TableOptions):
    heating: Columns = None
    cooling: Columns = None
    signed: Columns = None
    ignore: Columns = None
    positive: Annotated[str, Choice((HEATING, COOLING), {"extraction": HEATING, "injection": COOLING})] | None = None
    peak_duration: Annotated[float, Quantity(units.RUNNING_TIME, 1800, 3600 * LONGEST_PEAK_HOURS)] | None = None

    def check(self) -> None:
        if self.positive and not self.signed and (self.heating or self.cooling):
            raise InputError("positive is the sign convention of a signed column; choose that column with signed")

    def named_columns(self) -> list[str | int]:
        return [*(self.heating or ()), *(self.cooling or ()), *(self.signed or ())]
