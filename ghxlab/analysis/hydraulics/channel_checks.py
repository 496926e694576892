"""The findings and assumptions about coaxial pipes, ribs and tables of pipes."""

import numpy as np

from ghxlab.analysis.results.collector import Results
from ghxlab.arrays import BoolArray, FloatArray
from ghxlab.model.plant.borefield import Borefield
from ghxlab.model.plant.borehole import COAXIAL_KEYS, U_TUBE_KEYS
from ghxlab.physics.pipes import ribs
from ghxlab.physics.pipes.channels import Channels

_ROUNDING = 1e-9
_PRANDTL_FACTOR = 2.0  # a table is used without a finding for Prandtl numbers within this factor of its own
_RIBS_ARE_UNCERTAIN = "The pressure drop and the heat transfer are therefore uncertain."


def note_channels(field: Borefield, results: Results) -> None:
    """State what is assumed for coaxial and ribbed pipes, and name the keys that apply to no borehole."""
    coaxial_count = np.count_nonzero(field.is_coaxial)
    if coaxial_count:
        results.assume(
            "The two pipes of a coaxial borehole are concentric, and have no spacers. The velocity, Reynolds number, "
            "friction factor and Nusselt number of such a borehole are those of its annulus."
        )
    unused = U_TUBE_KEYS if coaxial_count == field.is_coaxial.size else () if coaxial_count else COAXIAL_KEYS
    if given := [key for key in unused if field.is_given(key)]:
        kind = "U-tubes" if coaxial_count else "coaxial pipes"
        results.assume(f"No borehole has {kind}, so these keys are not used: {', '.join(given)}.")
    if not field.is_given("rib_height"):
        for key in filter(field.is_given, ("rib_pitch", "rib_angle")):
            results.flag("unused_input", True, f"borehole.{key} has no effect, because rib_height is not given.")
    elif (field.column("rib_height") > 0).any():
        results.assume(
            "Ribs follow the correlations of Ravigururajan and Bergles, with flanks at 45°. Laminar flow and the start "
            "of the transition are as in a smooth pipe. The connecting pipes are smooth."
        )
    if field.is_given("pipe_table") and field.pipe_table_groups():
        results.assume(
            "U-tubes with a pipe_table take their friction, convection and transition from it, instead of from the "
            "laws of smooth pipes. The connecting pipes are smooth."
        )


def check_channel_ranges(field: Borefield, channels: Channels, reynolds: FloatArray, results: Results) -> None:
    """Flag ribs outside the range of their correlations, and Reynolds numbers, [borehole, point], outside a table."""
    has_flow = reynolds > 0
    if channels.ribs is not None:
        height, pitch, angle = channels.ribs
        for words, value, limits, unit in (
            ("the Reynolds number", reynolds, ribs.REYNOLDS_RANGE, ""),
            ("rib_height", 100 * height, 100 * np.array(ribs.HEIGHT_RANGE), " % of the pipe's inner diameter"),
            ("rib_pitch", pitch, ribs.PITCH_RANGE, " times the pipe's inner diameter"),
            ("rib_angle", 90 * angle, 90 * np.array(ribs.ANGLE_RANGE), "°"),
        ):
            _flag_ribs(field, has_flow & (height > 0), words, value, (limits[0], limits[1]), unit, results)
    for table, rows in channels.tables:
        lowest, highest = table.reynolds[[0, -1]]
        results.flag(
            "pipe_range",
            has_flow & rows[:, None] & _is_outside(reynolds, lowest, highest),
            "The Reynolds number is {reynolds:.0f} in borehole {name}{others}, but its pipe_table reaches only from "
            f"{lowest:.0f} to {highest:.0f}. The values there are estimated from a smooth pipe. Extend the table, or "
            "change the flow.",
            name=field.labels,
            reynolds=reynolds,
            worst=_distance(reynolds, lowest, highest),
        )


def check_channel_prandtl(
    field: Borefield, channels: Channels, prandtl: FloatArray, applies: BoolArray, results: Results
) -> None:
    """Flag Prandtl numbers that do not suit the ribs or the table of the boreholes that `applies` selects."""
    if channels.ribs is not None:
        has_ribs = applies & (channels.ribs.height > 0)
        _flag_ribs(field, has_ribs, "the Prandtl number", prandtl, ribs.PRANDTL_RANGE, "", results)
    for table, rows in channels.tables:
        lowest, highest = table.prandtl / _PRANDTL_FACTOR, table.prandtl * _PRANDTL_FACTOR
        results.flag(
            "pipe_range",
            applies & rows[:, None] & _is_outside(prandtl, lowest, highest),
            "The fluid's Prandtl number is {prandtl:.3g}, but the pipe_table of borehole {name}{others} is for "
            f"{table.prandtl:.3g}. Its Nusselt numbers are scaled over this large difference, so they are uncertain.",
            name=field.labels,
            prandtl=prandtl,
            worst=_distance(prandtl, lowest, highest),
        )


def _flag_ribs(
    field: Borefield,
    applies: BoolArray,
    words: str,
    value: FloatArray,
    limits: tuple[float, float],
    unit: str,
    results: Results,
) -> None:
    results.flag(
        "pipe_range",
        applies & _is_outside(value, *limits),
        f"In borehole {{name}}{{others}}, {words} is {{value:g}}{unit}, but the correlations for ribs hold only from "
        f"{limits[0]:g} to {limits[1]:g}. {_RIBS_ARE_UNCERTAIN}",
        name=field.labels,
        value=np.where(value > 100, np.round(value), np.round(value, 3)),
        worst=_distance(value, *limits),
    )


def _is_outside(value: FloatArray, lowest: float, highest: float) -> BoolArray:
    return (value < lowest * (1 - _ROUNDING)) | (value > highest * (1 + _ROUNDING))


def _distance(value: FloatArray, lowest: float, highest: float) -> FloatArray:
    """Return the factor by which a value lies outside a range, so that a finding can describe the worst case."""
    return np.maximum(lowest / np.maximum(value, _ROUNDING), value / highest)
