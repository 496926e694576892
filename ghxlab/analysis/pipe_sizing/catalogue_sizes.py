"""The sizes from which each pipe is chosen, and the pipe's other keys once it has one of them."""

from collections.abc import Sequence
from functools import cache
from math import ceil
from typing import Any

from ghxlab.errors import InputError
from ghxlab.model.district.cold_network import is_cold_network
from ghxlab.model.district.district import District
from ghxlab.model.district.insulated_pipe import InsulatedPipe, PipeDefaults, is_plastic, size_names, values_of_size
from ghxlab.physics.hydraulics.friction import HIGHEST_RELATIVE_ROUGHNESS
from ghxlab.resources import shipped_toml

_DIAMETER_KEYS = ("size", "inner_diameter", "outer_diameter", "casing_diameter")
_USUAL_RATIO = "11"  # the SDR of a plastic pipe that has no size yet
# The outer diameters in mm beyond those of the catalogue. Their walls are computed from the SDR.
_LARGE_PLASTIC_PIPES = (125, 140, 160, 180, 200, 225, 250, 280, 315, 355, 400, 450, 500, 560, 630)
_HIGHEST_PLASTIC_CONDUCTIVITY = 5.0  # W/(m K); a wall that conducts less is taken for plastic
_SAME_DIAMETER = 0.25e-3  # m
# Pipes that would overlap are moved apart to these gaps, in m. They are assumed.
_GAP_OF_TWINS = 0.02
_GAP_OF_CASINGS = 0.1


def candidate_sizes(district: District, allowed: Sequence[str]) -> list[Sequence[str | None]]:
    """Return the sizes that each pipe may get: the `allowed` ones, or else those of its catalogue.

    A size is left out if the pipe's roughness would be too large a part of it for the friction laws.
    """
    is_cold = is_cold_network(district)
    candidates: list[Sequence[str | None]] = []
    for pipe in district.pipes:
        values = pipe.with_defaults(district.pipe)
        names = allowed or _catalogue_of(values, is_cold)
        narrowest = values.get("roughness", district.hydraulics.roughness) / HIGHEST_RELATIVE_ROUGHNESS
        candidates.append([name for name in names if values_of_size(name)["inner_diameter"] >= narrowest] or names)
    return candidates


def _catalogue_of(values: dict[str, Any], is_cold: bool) -> tuple[str, ...]:
    """Return the sizes in the material of a pipe with these values, from the smallest to the largest.

    A plastic pipe keeps its ratio of diameter to wall thickness (SDR), and with that its pressure rating.
    """
    size = values.get("size", "")
    if "wall_conductivity" in values:
        is_of_plastic = is_plastic(size) or (not size and values["wall_conductivity"] < _HIGHEST_PLASTIC_CONDUCTIVITY)
    else:
        is_of_plastic = not size and is_cold
    if not is_of_plastic:
        return tuple(size_names())
    _, in_inches, ratio = size.partition(" in SDR ")
    if in_inches:
        inch_sizes = shipped_toml("catalogues/pipes.toml")["inch"]["sizes"]
        return (*(f"PE {name} in SDR {ratio}" for name in inch_sizes), *_large_plastic_sizes(ratio))
    if not values.keys() >= {"inner_diameter", "outer_diameter"}:
        return _plastic_sizes(_USUAL_RATIO)
    outer = 1000 * values["outer_diameter"]
    wall = (outer - 1000 * values["inner_diameter"]) / 2
    metric = shipped_toml("catalogues/pipes.toml")["metric"]
    walls = metric.get(f"{outer:g}") or {ratio: outer / float(ratio) for ratio in metric["110"]}
    return _plastic_sizes(min(walls, key=lambda ratio: abs(walls[ratio] - wall)))


@cache
def _plastic_sizes(ratio: str) -> tuple[str, ...]:
    metric = shipped_toml("catalogues/pipes.toml")["metric"]
    listed = [f"PE {outer} x {walls[ratio]:.1f}" for outer, walls in metric.items() if ratio in walls]
    return (*listed, *_large_plastic_sizes(ratio))


def _large_plastic_sizes(ratio: str) -> list[str]:
    return [f"PE {outer} x {ceil(10 * outer / float(ratio) - 1e-9) / 10:.1f}" for outer in _LARGE_PLASTIC_PIPES]


def with_sizes(district: District, sizes: Sequence[str | None]) -> District:
    """Return the district with these sizes, in the order of its pipes. None keeps a pipe as it is."""
    shared = {key: value for key, value in district.pipe.given().items() if key not in _DIAMETER_KEYS}
    pipes = [
        InsulatedPipe.from_data(_resized(pipe, district.pipe, size))
        for pipe, size in zip(district.pipes, sizes, strict=True)
    ]
    # A shared spacing that every pipe has had to replace would only cause a finding.
    if all(pipe.spacing is not None for pipe in pipes) and not all(pipe.spacing for pipe in district.pipes):
        shared.pop("spacing", None)
    return District.from_data(district.given() | {"pipe": shared or None, "pipes": pipes})


def _resized(pipe: InsulatedPipe, shared: PipeDefaults, size: str | None) -> dict[str, Any]:
    """Return the pipe's own keys with another size. Its insulation keeps its thickness, and twins keep their gap."""
    if size is None:
        kept = {key: value for key, value in pipe.inherited(shared).items() if key in _DIAMETER_KEYS} | pipe.given()
        if "size" in kept and kept.keys() & {"inner_diameter", "outer_diameter"}:  # these correct a shared size
            skipped = {"size", "insulation_thickness"}
            return {key: value for key, value in pipe.with_defaults(shared).items() if key not in skipped}
        return kept
    before = pipe.with_defaults(shared)
    keys: dict[str, Any] = {key: value for key, value in pipe.given().items() if key not in _DIAMETER_KEYS} | {
        "size": size
    }
    outer = values_of_size(size)["outer_diameter"]
    if "insulation_thickness" not in before and (thickness := _kept_thickness(pipe.label, before, size)) is not None:
        keys["insulation_thickness"] = thickness
    if "spacing" not in before:
        return keys
    spacing = before["spacing"]
    if before.get("twin"):
        if "outer_diameter" in before:
            spacing += outer - before["outer_diameter"]
        elif spacing <= outer:
            spacing = outer + _GAP_OF_TWINS
    else:
        thickness = keys.get("insulation_thickness", before.get("insulation_thickness"))
        casing = values_of_size(size).get("casing_diameter", outer) if thickness is None else outer + 2 * thickness
        if spacing < casing:
            spacing = casing + _GAP_OF_CASINGS
    if abs(spacing - before["spacing"]) > 1e-9:
        keys["spacing"] = round(spacing, 9)
    return keys


def _kept_thickness(label: str, before: dict[str, Any], size: str) -> float | None:
    """Return the thickness of insulation that a pipe must be given, in m, or None if that of the size is right."""
    is_twin = before.get("twin", False)
    if "casing_diameter" not in before and not is_twin:
        return None
    if not before.keys() >= {"casing_diameter", "outer_diameter", *["spacing"] * is_twin}:
        advice = "A twin pipe needs it and a spacing" if is_twin else "Give it in place of the casing_diameter"
        raise InputError(
            f"pipes.{label}.insulation_thickness is missing, so the casing cannot follow the size. {advice}."
        )
    outer, casing = before["outer_diameter"], before["casing_diameter"]
    thickness = round((casing - outer - (before["spacing"] if is_twin else 0)) / 2, 9) + 0.0
    if is_plastic(size):
        return float(thickness) if thickness or is_twin else None
    has_catalogue_casing = any(
        abs(entry["outer_diameter"] - outer) < _SAME_DIAMETER
        and abs(entry["casing_diameter"] - casing) < _SAME_DIAMETER
        for entry in map(values_of_size, size_names())
    )
    follows_catalogue = has_catalogue_casing and not is_twin and "casing_diameter" in values_of_size(size)
    return None if follows_catalogue else float(thickness)
