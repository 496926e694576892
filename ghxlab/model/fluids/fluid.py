"""Heat-transfer fluids and their properties over temperature."""

from collections.abc import Mapping
from functools import cache, cached_property
from math import inf
from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from ghxlab.arrays import FloatArray, Floats, floats
from ghxlab.errors import InputError, prefixed, quoted, require, suggestion
from ghxlab.model.fluids.fluid_names import ByVolume, Concentration, catalogue, fluid_names, known_name, split_name
from ghxlab.model.schema import units
from ghxlab.model.schema.arguments import read_numbers
from ghxlab.model.schema.fields import Choice, Name, Quantity, Temperature
from ghxlab.model.schema.section import Section
from ghxlab.physics.fluids import water
from ghxlab.physics.fluids.antifreeze import ANTIFREEZES, HIGHEST_MASS_FRACTION
from ghxlab.size_limits import MAX_FLUID_ROWS

Density = Annotated[float, Quantity(units.DENSITY, 300, 3000)]
Viscosity = Annotated[float, Quantity(units.VISCOSITY, 1e-5, 1)]
KinematicViscosity = Annotated[float, Quantity(units.KINEMATIC_VISCOSITY, 1e-8, 1e-3)]
HeatCapacity = Annotated[float, Quantity(units.HEAT_CAPACITY, 500, 1e4)]
FluidConductivity = Annotated[float, Quantity(units.CONDUCTIVITY, 0.02, 5)]

_PROPERTIES = ("density", "viscosity", "kinematic_viscosity", "heat_capacity", "conductivity")


class _Properties(Section):
    alternatives = (("viscosity", "kinematic_viscosity"),)

    own_density: Density | None = Field(None, alias="density")
    own_viscosity: Viscosity | None = Field(None, alias="viscosity")
    own_kinematic_viscosity: KinematicViscosity | None = Field(None, alias="kinematic_viscosity")
    own_heat_capacity: HeatCapacity | None = Field(None, alias="heat_capacity")
    own_conductivity: FluidConductivity | None = Field(None, alias="conductivity")


class FluidRow(_Properties):
    temperature: Temperature


class Fluid(_Properties):
    """Water, a mixture, a catalogue fluid, or one's own constants or table.

    Own values stated beside a known name take the place of that fluid's.
    Temperatures are in °C, and may be arrays or texts with a unit.
    """

    name: Name | None = None
    concentration: Annotated[float | ByVolume, Concentration(units.SHARE, 0, HIGHEST_MASS_FRACTION)] | None = None
    own_freezing_point: Temperature | None = Field(None, alias="freezing_point")
    table: tuple[FluidRow, ...] = Field((), max_length=MAX_FLUID_ROWS)
    interpolation: Annotated[str, Choice(("logarithmic", "linear"))] = "logarithmic"

    def density(self, temperature: ArrayLike) -> FloatArray:
        """In kg/m³."""
        return self._evaluate("density", temperature)

    def viscosity(self, temperature: ArrayLike) -> FloatArray:
        """Dynamic, in Pa s."""
        return self._evaluate("viscosity", temperature)

    def kinematic_viscosity(self, temperature: ArrayLike) -> FloatArray:
        """In m²/s."""
        return self.viscosity(temperature) / self.density(temperature)

    def heat_capacity(self, temperature: ArrayLike) -> FloatArray:
        """In J/(kg K)."""
        return self._evaluate("heat_capacity", temperature)

    def conductivity(self, temperature: ArrayLike) -> FloatArray:
        """In W/(m K)."""
        return self._evaluate("conductivity", temperature)

    @property
    def freezing_point(self) -> Floats:
        """In °C."""
        point = self._freezing_point()
        if point is None:
            raise InputError("fluid.freezing_point is missing")
        return point

    @property
    def mass_fraction(self) -> Floats:
        if isinstance(self.concentration, ByVolume):
            return ANTIFREEZES[str(self.name)].mass_fraction(self.concentration.share)
        return 0.0 if self.concentration is None else self.concentration

    @property
    def temperature_range(self) -> tuple[Floats, Floats]:
        """The lowest and highest temperature at which the properties are known, in °C."""
        low: Floats = -inf
        high: Floats = inf
        if listed := self._listed():
            low, high = listed.temperature_range
        elif self.name == "water":
            low, high = water.LOWEST, water.HIGHEST
        elif self._is_mixture():
            mixture = ANTIFREEZES[str(self.name)]
            low, high = mixture.freezing_point(self.mass_fraction), mixture.highest_temperature
        if self.table:
            temperatures = [row.temperature for row in self.table]
            low, high = np.maximum(low, min(temperatures)), np.minimum(high, max(temperatures))
        point = self._freezing_point()
        return low if point is None else np.maximum(low, point), high

    def knows(self, name: str) -> bool:
        """Whether `heat_capacity` or `conductivity` is there; a fluid of one's own may lack them."""
        return self._has(name) or self._is_mixture() or self.name == "water" or self._listed() is not None

    def __str__(self) -> str:
        label = self.name or "own fluid"
        if isinstance(self.concentration, ByVolume):
            return f"{label} {self.concentration}"
        return f"{label} {self.concentration * 100:.6g} %" if isinstance(self.concentration, float) else label

    @classmethod
    def expanded(cls, shorthand: Any) -> Any:
        data = {"name": shorthand} if isinstance(shorthand, str) else shorthand
        if not isinstance(data, Mapping) or not isinstance(data.get("name"), str):
            return data
        name, concentration = split_name(data["name"])
        if concentration is None:
            return {**data, "name": name}
        if data.get("concentration") is not None:
            raise InputError("the concentration is given twice: in the name, and as concentration")
        return {**data, "name": name, "concentration": concentration}

    @classmethod
    def displaced_by(cls, key: str, value: Any) -> set[str]:
        if key == "name" and isinstance(value, str):
            name, concentration = split_name(value)
            keeps_concentration = name in ANTIFREEZES and concentration is None
            if known_name(name):
                own = {*_PROPERTIES, "freezing_point", "table", "interpolation"}
                return own if keeps_concentration else own | {"concentration"}
        return super().displaced_by(key, value)

    def check(self) -> None:
        self._check_table()
        is_complete = self._has("density") and (self._has("viscosity") or self._has("kinematic_viscosity"))
        if self.name is not None and not known_name(self.name) and not is_complete:
            hint = suggestion(self.name, fluid_names())
            raise InputError(
                f"{quoted(self.name)} is not a known fluid; {hint} A fluid of your own needs density and viscosity"
            )
        if self.name is None and not is_complete:
            raise InputError("give a name, or density with viscosity or kinematic_viscosity")
        if self.name not in ANTIFREEZES:
            template = "{name} takes no concentration; that is for " + ", ".join(ANTIFREEZES)
            share = getattr(self.concentration, "share", self.concentration)
            require(
                share is None or (share == 0) & (self.name == "water"),
                template,
                name=self.name or "own fluid",
            )
        elif self.concentration is None and not is_complete:
            raise InputError(f'{self.name} needs a concentration, as in "{self.name} 25 %"')
        else:
            template = "the concentration is {percent:.1f} % by mass; properties are known up to 60 %"
            require(self.mass_fraction <= HIGHEST_MASS_FRACTION, template, percent=100 * self.mass_fraction)

    def _check_table(self) -> None:
        if not self.table:
            return
        if any(np.ndim(value) for row in self.table for value in row.given().values()):
            raise InputError("single cells of a table cannot be swept; sweep whole fluids")
        if len({row.temperature for row in self.table}) < max(len(self.table), 2):
            raise InputError("a table needs two rows or more, each at a temperature of its own")
        columns = self.table[0].given().keys()
        if odd := next((row for row in self.table if row.given().keys() != columns), None):
            raise InputError(f"the table's row at {odd.temperature:g} °C has other keys than the first")
        for column in columns:
            if doubled := ({column} | self.displaced_by(column, None)) & self.given().keys():
                raise InputError(f"give {doubled.pop()} as a constant or {column} in the table, not both")

    def _is_mixture(self) -> bool:
        return self.name in ANTIFREEZES and self.concentration is not None

    def _listed(self) -> "Fluid | None":
        return _catalogue_fluid(self.name) if self.name in catalogue() else None

    def _has(self, name: str) -> bool:
        return any(getattr(owner, f"own_{name}") is not None for owner in (self, *self.table[:1]))

    def _freezing_point(self) -> Floats | None:
        if self.own_freezing_point is not None:
            return self.own_freezing_point
        if self._is_mixture():
            point = ANTIFREEZES[str(self.name)].freezing_point(self.mass_fraction)
            return point if point.ndim else float(point)
        if listed := self._listed():
            return listed.freezing_point
        return water.LOWEST if self.name == "water" else None

    def _evaluate(self, name: str, temperature: ArrayLike) -> FloatArray:
        celsius = read_numbers(Quantity(units.TEMPERATURE), "temperature", temperature)
        point, (low, high) = self._freezing_point(), self.temperature_range
        if point is not None:
            template = "{t:.4g} °C is below the freezing point of {fluid}, {point:.4g} °C"
            require(celsius >= point, template, t=celsius, fluid=str(self), point=point)
        template = "{t:.4g} °C is outside the range in which {fluid} is known, {low:.4g} to {high:.4g} °C"
        require((celsius >= low) & (celsius <= high), template, t=celsius, fluid=str(self), low=low, high=high)
        return floats(self._lookup(name, celsius) + np.zeros_like(celsius))[()]

    def _lookup(self, name: str, celsius: FloatArray) -> Floats:
        if self._has(name):
            return self._own(name, celsius)
        if name == "viscosity" and self._has("kinematic_viscosity"):
            return self._own("kinematic_viscosity", celsius) * self._lookup("density", celsius)
        if listed := self._listed():
            return listed._lookup(name, celsius)
        if self._is_mixture():
            return ANTIFREEZES[str(self.name)].evaluate(name, self.mass_fraction, celsius)
        if self.name == "water":
            return water.water_property(name, celsius)
        raise InputError(f"fluid.{name} is missing")

    @cached_property
    def _columns(self) -> dict[str, tuple[list[float], list[float]]]:
        rows = [row.given() for row in sorted(self.table, key=lambda row: row.temperature)]
        return {name: ([row["temperature"] for row in rows], [row[name] for row in rows]) for name in rows[0]}

    def _own(self, name: str, celsius: FloatArray) -> Floats:
        constant: Floats | None = getattr(self, f"own_{name}")
        if constant is not None:
            return constant
        temperatures, values = self._columns[name]
        if name.endswith("viscosity") and self.interpolation == "logarithmic":
            return floats(np.exp(np.interp(celsius, temperatures, np.log(values))))
        return floats(np.interp(celsius, temperatures, values))


def fluid(name: str | Fluid | None = None, concentration: float | str | None = None, **properties: Any) -> Fluid:
    """A fluid by its name and concentration, or by the keys of a project file's `[fluid]`.

    >>> round(fluid("propylene glycol", 0.25).freezing_point, 1)
    -9.8
    >>> fluid(density=1050, kinematic_viscosity="4 mm2/s").viscosity(0).round(6).item()
    0.0042
    """
    data: dict[str, Any] = name.given() if isinstance(name, Fluid) else {"name": name}
    if concentration is not None:
        data["concentration"] = concentration
    try:
        return Fluid.from_data(data | properties)
    except InputError as error:
        raise prefixed(error, "fluid: ") from None


@cache
def _catalogue_fluid(name: str) -> Fluid:
    entry = {key: value for key, value in catalogue()[name].items() if key not in ("source", "assumed", "stand_in")}
    return Fluid.from_data(entry, from_file=True)
