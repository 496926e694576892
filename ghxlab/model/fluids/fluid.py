"""Heat transfer fluids, and their properties as functions of temperature."""

from collections.abc import Mapping
from functools import cache, cached_property
from math import inf
from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from ghxlab.arrays import FloatArray, Floats, floats
from ghxlab.errors import InputError, error_prefix, quoted, require, suggestion
from ghxlab.model.fluids.fluid_names import ByVolume, Concentration, catalogue, fluid_names, known_name, split_name
from ghxlab.model.fluids.own_properties import PROPERTY_KEYS, FluidRow, OwnProperties
from ghxlab.model.schema import units
from ghxlab.model.schema.arguments import read_numbers
from ghxlab.model.schema.fields import Choice, Name, Quantity, Temperature
from ghxlab.physics.fluids import water
from ghxlab.physics.fluids.antifreeze import ANTIFREEZES, HIGHEST_MASS_FRACTION
from ghxlab.size_limits import MAX_FLUID_ROWS


class Fluid(OwnProperties):
    """A heat transfer fluid: water, an antifreeze mixture, a catalogue fluid, or a fluid with your own properties.

    The function `fluid` is the shortest way to create one. A fluid of your own needs at least a density and a
    viscosity. Properties that are given together with a known name replace those of that fluid.

    Parameters
    ----------
    name : str, optional
        "water", "ethylene glycol", "propylene glycol", "ethanol", "methanol", a catalogue fluid such as "HX35",
        or a label for your own fluid. It may include the concentration, as in "MPG 25 %".
    concentration : float or str, optional
        The antifreeze's share by mass, such as 0.25 or "25 %", or by volume, such as "25 vol%". The maximum is 60
        % by mass.
    density : float or str, optional
        A constant density, in kg/m³.
    viscosity : float or str, optional
        A constant dynamic viscosity, in Pa s.
    kinematic_viscosity : float or str, optional
        A constant kinematic viscosity, in m²/s, instead of `viscosity`.
    heat_capacity : float or str, optional
        A constant specific heat capacity, in J/(kg K).
    conductivity : float or str, optional
        A constant thermal conductivity, in W/(m K).
    freezing_point : float or str, optional
        The freezing point, in °C.
    table : list of dict, optional
        Two or more rows, each with a `temperature` in °C and the same properties. Nothing is extrapolated.
    interpolation : {"logarithmic", "linear"}, default "logarithmic"
        How the viscosity is interpolated in `table`. The other properties are interpolated linearly.

    Examples
    --------
    >>> import ghxlab as gx
    >>> glycol = gx.Fluid(name="propylene glycol", concentration="25 %")
    >>> print(glycol)
    propylene glycol 25 %
    >>> round(glycol.freezing_point, 1)  # °C
    -9.8
    >>> (1000 * glycol.viscosity([0, 20])).round(1).tolist()  # mPa s
    [5.5, 2.4]
    """

    name: Name | None = None
    concentration: Annotated[float | ByVolume, Concentration(units.SHARE, 0, HIGHEST_MASS_FRACTION)] | None = None
    own_freezing_point: Temperature | None = Field(None, alias="freezing_point")
    table: tuple[FluidRow, ...] = Field((), max_length=MAX_FLUID_ROWS)
    interpolation: Annotated[str, Choice(("logarithmic", "linear"))] = "logarithmic"

    def density(self, temperature: ArrayLike) -> FloatArray:
        """Return the density at a temperature.

        Parameters
        ----------
        temperature : float, str or array_like
            The temperature in °C, or a text with its unit. Outside `temperature_range`, it raises `InputError`.

        Returns
        -------
        float or numpy.ndarray
            The density in kg/m³, in the shape of `temperature`.

        Examples
        --------
        >>> import ghxlab as gx
        >>> gx.fluid("water").density([4, 80]).round().tolist()
        [1000.0, 972.0]
        """
        return self._evaluate("density", temperature)

    def viscosity(self, temperature: ArrayLike) -> FloatArray:
        """Return the dynamic viscosity at a temperature.

        Parameters
        ----------
        temperature : float, str or array_like
            The temperature in °C, or a text with its unit. Outside `temperature_range`, it raises `InputError`.

        Returns
        -------
        float or numpy.ndarray
            The dynamic viscosity in Pa s, in the shape of `temperature`.

        Examples
        --------
        >>> import ghxlab as gx
        >>> gx.fluid("water").viscosity("68 degF").round(5).item()
        0.001
        """
        return self._evaluate("viscosity", temperature)

    def kinematic_viscosity(self, temperature: ArrayLike) -> FloatArray:
        """Return the kinematic viscosity at a temperature.

        Parameters
        ----------
        temperature : float, str or array_like
            The temperature in °C, or a text with its unit. Outside `temperature_range`, it raises `InputError`.

        Returns
        -------
        float or numpy.ndarray
            The kinematic viscosity in m²/s, in the shape of `temperature`.

        Examples
        --------
        >>> import ghxlab as gx
        >>> (1e6 * gx.fluid("water").kinematic_viscosity(10)).round(2).item()  # mm²/s
        1.31
        """
        return self.viscosity(temperature) / self.density(temperature)

    def heat_capacity(self, temperature: ArrayLike) -> FloatArray:
        """Return the specific heat capacity at a temperature.

        Parameters
        ----------
        temperature : float, str or array_like
            The temperature in °C, or a text with its unit. Outside `temperature_range`, it raises `InputError`.

        Returns
        -------
        float or numpy.ndarray
            The specific heat capacity in J/(kg K), in the shape of `temperature`.

        Examples
        --------
        >>> import ghxlab as gx
        >>> gx.fluid("water").heat_capacity(20).round(-1).item()
        4180.0
        """
        return self._evaluate("heat_capacity", temperature)

    def conductivity(self, temperature: ArrayLike) -> FloatArray:
        """Return the thermal conductivity at a temperature.

        Parameters
        ----------
        temperature : float, str or array_like
            The temperature in °C, or a text with its unit. Outside `temperature_range`, it raises `InputError`.

        Returns
        -------
        float or numpy.ndarray
            The thermal conductivity in W/(m K), in the shape of `temperature`.

        Examples
        --------
        >>> import ghxlab as gx
        >>> gx.fluid("water").conductivity(20).round(2).item()
        0.6
        """
        return self._evaluate("conductivity", temperature)

    @property
    def freezing_point(self) -> Floats:
        """The freezing point, in °C. A fluid of your own that does not give it raises `InputError`."""
        point = self._freezing_point()
        if point is None:
            raise InputError("fluid.freezing_point is missing. Give it for a fluid of your own.")
        return point

    @property
    def mass_fraction(self) -> Floats:
        """The concentration as a fraction by mass, even if it was given by volume. It is 0 if none was given."""
        if isinstance(self.concentration, ByVolume):
            return ANTIFREEZES[str(self.name)].mass_fraction(self.concentration.share)
        return 0.0 if self.concentration is None else self.concentration

    @cached_property
    def temperature_range(self) -> tuple[Floats, Floats]:
        """The minimum and maximum temperature at which the properties are known, in °C."""
        low: Floats = -inf
        high: Floats = inf
        if reference := self._from_catalogue():
            low, high = reference.temperature_range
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
        """Return whether "heat_capacity" or "conductivity" is available. A fluid of your own may lack them."""
        return self._has_own(name) or self._is_mixture() or self.name == "water" or self._from_catalogue() is not None

    def __str__(self) -> str:
        label = self.name or "own fluid"
        if isinstance(self.concentration, ByVolume):
            return f"{label} {self.concentration}"
        return f"{label} {self.concentration * 100:.6g} %" if isinstance(self.concentration, float) else label

    @classmethod
    def expanded(cls, shorthand: Any) -> Any:
        """Accept a name alone, and split a name such as "MPG 25 %" into the name and the concentration."""
        data = {"name": shorthand} if isinstance(shorthand, str) else shorthand
        if not isinstance(data, Mapping) or not isinstance(data.get("name"), str):
            return data
        name, concentration = split_name(data["name"])
        if concentration is None:
            return {**data, "name": name}
        if data.get("concentration") is not None:
            raise InputError("the concentration is given twice, in the name and as concentration. Remove one.")
        return {**data, "name": name, "concentration": concentration}

    @classmethod
    def displaced_by(cls, key: str, value: Any) -> set[str]:
        """Return the keys that `replace` removes when this key is set.

        A known name removes all properties of the previous fluid. An antifreeze keeps the previous concentration,
        unless its name includes one.
        """
        if key == "name" and isinstance(value, str):
            name, concentration = split_name(value)
            keeps_concentration = name in ANTIFREEZES and concentration is None
            if known_name(name):
                own = {*PROPERTY_KEYS, "freezing_point", "table", "interpolation"}
                return own if keeps_concentration else own | {"concentration"}
        return super().displaced_by(key, value)

    def check(self) -> None:
        self._check_table()
        is_complete = self._has_own("density") and (self._has_own("viscosity") or self._has_own("kinematic_viscosity"))
        if self.name is not None and not known_name(self.name) and not is_complete:
            hint = suggestion(self.name, fluid_names())
            raise InputError(
                f"{quoted(self.name)} is not a known fluid; {hint} A fluid of your own needs density and viscosity."
            )
        if self.name is None and not is_complete:
            raise InputError(
                "give the name of a known fluid, or give density and either viscosity or kinematic_viscosity."
            )
        if self.name not in ANTIFREEZES:
            template = "{name} takes no concentration. Only these fluids do: " + ", ".join(ANTIFREEZES) + "."
            share = getattr(self.concentration, "share", self.concentration)
            require(
                share is None or (share == 0) & (self.name == "water"),
                template,
                name=self.name or "a fluid of your own",
            )
        elif self.concentration is None and not is_complete:
            raise InputError(f'{self.name} needs a concentration, as in "{self.name} 25 %".')
        else:
            template = "the concentration is {percent:.1f} % by mass, but the properties are known only up to 60 %."
            require(self.mass_fraction <= HIGHEST_MASS_FRACTION, template, percent=100 * self.mass_fraction)

    def _check_table(self) -> None:
        if not self.table:
            return
        if any(np.ndim(value) for row in self.table for value in row.given().values()):
            raise InputError("single cells of a table cannot be swept. Sweep whole fluids instead.")
        if len({row.temperature for row in self.table}) < max(len(self.table), 2):
            raise InputError("a table needs two rows or more, each at a different temperature.")
        columns = self.table[0].given().keys()
        if different := next((row for row in self.table if row.given().keys() != columns), None):
            raise InputError(
                f"the table's row at {different.temperature:g} °C has other keys than the first row. "
                "Give the same keys in every row."
            )
        for column in columns:
            if doubled := ({column} | self.displaced_by(column, None)) & self.given().keys():
                raise InputError(f"give {doubled.pop()} as a constant or {column} in the table, not both.")

    def _is_mixture(self) -> bool:
        return self.name in ANTIFREEZES and self.concentration is not None

    def _from_catalogue(self) -> "Fluid | None":
        """Return the catalogue's fluid of this name, or None."""
        return _catalogue_fluid(self.name) if self.name in catalogue() else None

    def _has_own(self, name: str) -> bool:
        """Return whether the user gave this property, as a constant or in the table."""
        key = f"own_{name}"
        return getattr(self, key) is not None or bool(self.table and getattr(self.table[0], key) is not None)

    def _freezing_point(self) -> Floats | None:
        if self.own_freezing_point is not None:
            return self.own_freezing_point
        if self._is_mixture():
            point = ANTIFREEZES[str(self.name)].freezing_point(self.mass_fraction)
            return point if point.ndim else float(point)
        if reference := self._from_catalogue():
            return reference.freezing_point
        return water.LOWEST if self.name == "water" else None

    def _evaluate(self, name: str, temperature: ArrayLike) -> FloatArray:
        """Return a property in SI units, after checking that the temperature is within the fluid's range."""
        celsius = read_numbers(Quantity(units.TEMPERATURE), "temperature", temperature)
        low, high = self.temperature_range
        numbers = celsius[()]  # a single temperature becomes a scalar, which is quicker than an array
        is_known = (numbers >= low) & (numbers <= high)
        if np.count_nonzero(is_known) < is_known.size:
            self._refuse(celsius)
        return floats(self._lookup(name, celsius) + np.zeros(celsius.shape))[()]

    def _refuse(self, celsius: FloatArray) -> None:
        """Raise `InputError` for temperatures outside the fluid's range."""
        point = self._freezing_point()
        low, high = self.temperature_range
        if point is not None:
            template = "{t:.4g} °C is below the freezing point of {fluid}, which is {point:.4g} °C."
            require(celsius >= point, template, t=celsius, fluid=str(self), point=point)
        template = (
            "{t:.4g} °C is outside the range in which the properties of {fluid} are known, "
            "from {low:.4g} °C to {high:.4g} °C."
        )
        require((celsius >= low) & (celsius <= high), template, t=celsius, fluid=str(self), low=low, high=high)

    def _lookup(self, name: str, celsius: FloatArray) -> Floats:
        """Return a property from the user's own values if there are any, or else from the named fluid."""
        if self._has_own(name):
            return self._own_value(name, celsius)
        if name == "viscosity" and self._has_own("kinematic_viscosity"):
            return self._own_value("kinematic_viscosity", celsius) * self._lookup("density", celsius)
        if reference := self._from_catalogue():
            return reference._lookup(name, celsius)
        if self._is_mixture():
            return ANTIFREEZES[str(self.name)].evaluate(name, self.mass_fraction, celsius)
        if self.name == "water":
            return water.water_property(name, celsius)
        raise InputError(f"fluid.{name} is missing. Give it as a constant or in the fluid's table.")

    @cached_property
    def _columns(self) -> dict[str, tuple[list[float], list[float]]]:
        """The temperatures in rising order and the values at them, for each key of the table."""
        rows = [row.given() for row in sorted(self.table, key=lambda row: row.temperature)]
        return {name: ([row["temperature"] for row in rows], [row[name] for row in rows]) for name in rows[0]}

    def _own_value(self, name: str, celsius: FloatArray) -> Floats:
        """Return the user's constant for a property, or interpolate it in the table."""
        constant: Floats | None = getattr(self, f"own_{name}")
        if constant is not None:
            return constant
        temperatures, values = self._columns[name]
        if name.endswith("viscosity") and self.interpolation == "logarithmic":
            return floats(np.exp(np.interp(celsius, temperatures, np.log(values))))
        return floats(np.interp(celsius, temperatures, values))


def fluid(name: str | Fluid | None = None, concentration: float | str | None = None, **properties: Any) -> Fluid:
    """Return a heat transfer fluid, from its name and concentration or from your own properties.

    Parameters
    ----------
    name : str or Fluid, optional
        "water", "ethylene glycol" (MEG), "propylene glycol" (MPG), "ethanol", "methanol", a catalogue fluid such
        as "HX35", or a label for your own fluid. It may include the concentration, as in "MPG 25 %". A `Fluid` is
        copied, with the other arguments as changes.
    concentration : float or str, optional
        The antifreeze's share by mass, such as 0.25 or "25 %", or by volume, such as "25 vol%". The maximum is 60
        % by mass.
    **properties
        Your own values, as numbers in SI units or texts with a unit: `density` (kg/m³), `viscosity` (Pa s) or
        `kinematic_viscosity` (m²/s), `heat_capacity` (J/(kg K)), `conductivity` (W/(m K)), `freezing_point` (°C),
        `table` and `interpolation`. They replace the values of a named fluid. See `Fluid`.

    Returns
    -------
    Fluid
        The fluid. Its methods `density`, `viscosity`, `kinematic_viscosity`, `heat_capacity` and `conductivity`
        take a temperature in °C and return SI units.

    Raises
    ------
    InputError
        If the name is unknown and no density and viscosity are given, or if a value is out of range.

    Examples
    --------
    >>> import ghxlab as gx
    >>> round(gx.fluid("propylene glycol", 0.25).freezing_point, 1)  # °C
    -9.8
    >>> own = gx.fluid(density=1050, kinematic_viscosity="4 mm2/s")
    >>> own.viscosity(0).round(6).item()  # Pa s
    0.0042
    """
    data: dict[str, Any] = name.given() if isinstance(name, Fluid) else {"name": name}
    if concentration is not None:
        data["concentration"] = concentration
    with error_prefix("fluid: "):
        return Fluid.from_data(data | properties)


@cache
def _catalogue_fluid(name: str) -> Fluid:
    entry = {key: value for key, value in catalogue()[name].items() if key not in ("source", "assumed", "stand_in")}
    return Fluid.from_data(entry, from_file=True)
