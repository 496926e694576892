"""A rectangular field of equal boreholes, and the lists of boreholes and pipes that it stands for."""

from typing import Annotated, Any

from ghxlab.errors import InputError, require
from ghxlab.model.plant.piping import Pipe
from ghxlab.model.schema import units
from ghxlab.model.schema.fields import Choice, Count, Diameter, Quantity
from ghxlab.model.schema.section import Section
from ghxlab.size_limits import MAX_BOREHOLES

MANIFOLD, DIRECT, REVERSE = HEADERS = ("manifold", "direct return", "reverse return")


class Rectangle(Section):
    """The section `[field]`: a rectangle of equal boreholes, named B1, B2 and so on, row by row.

    Attributes
    ----------
    rows, columns
        The number of rows, and the number of boreholes in each row.
    spacing
        The distance between neighbouring boreholes, in m.
    in_series
        The number of neighbouring boreholes that form one circuit.
    header
        With "manifold", all circuits start at one node. With "direct return" or "reverse return", each row has a
        header pipe.
    header_inner_diameter
        The inner diameter of those header pipes, in m.
    """

    rows: Annotated[int, Count(1, MAX_BOREHOLES)] = 1
    columns: Annotated[int, Count(1, MAX_BOREHOLES)] = 1
    spacing: Annotated[float, Quantity(units.LENGTH, 0.1, 1000)] | None = None
    in_series: Annotated[int, Count(1, 100)] = 1
    header: Annotated[str, Choice(HEADERS, {"direct": DIRECT, "reverse": REVERSE, "tichelmann": REVERSE})] = MANIFOLD
    header_inner_diameter: Diameter | None = None

    def check(self) -> None:
        count = self.rows * self.columns
        require(
            count <= MAX_BOREHOLES,
            f"rows times columns gives {count} boreholes, which is more than the {MAX_BOREHOLES} that are allowed.",
        )
        # With headers, a series cannot continue from one row into the next.
        group = count if self.header == MANIFOLD else self.columns
        require(
            group % self.in_series == 0,
            f"{group} boreholes do not divide into series of {self.in_series}. "
            f"Choose a value of in_series that divides {group}.",
        )
        if self.header != MANIFOLD and (self.spacing is None or self.header_inner_diameter is None):
            raise InputError("a header needs spacing and header_inner_diameter. Give both.")

    def entries(self) -> list[dict[str, Any]]:
        """Return the boreholes as entries of `[[boreholes]]`, with their names, positions and connections."""
        entries: list[dict[str, Any]] = [{"name": f"B{n + 1}"} for n in range(self.rows * self.columns)]
        for number, entry in enumerate(entries):
            row, column = divmod(number, self.columns)
            if self.spacing is not None:
                entry.update(x=column * self.spacing, y=row * self.spacing)
            if number % self.in_series:
                entry["after"] = f"B{number}"
            elif self.header != MANIFOLD:
                entry["node"] = f"at B{number + 1}"
        return entries

    def pipes(self, root: str) -> list[Pipe]:
        """Return the header pipes. Each header starts at the node `root`, one spacing before its first borehole."""
        if self.header == MANIFOLD or self.spacing is None or self.header_inner_diameter is None:
            return []
        return [
            # This skips the checks: the values have been checked here, and in a sweep they are arrays.
            Pipe.model_construct(
                name=f"header to B{number + 1}",
                start=f"at B{number + 1 - self.in_series}" if number % self.columns else root,
                end=f"at B{number + 1}",
                length=self.spacing * (self.in_series if number % self.columns else 1),
                inner_diameter=self.header_inner_diameter,
                reverse_return=self.header == REVERSE,
            )
            for number in range(0, self.rows * self.columns, self.in_series)
        ]
