"""The function `size_pipes`, which simulates a district and chooses its pipes' sizes in turns."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr

from ghxlab.analysis.pipe_sizing.arguments import read_limits, read_simultaneity, read_sizes
from ghxlab.analysis.pipe_sizing.catalogue_sizes import candidate_sizes, with_sizes
from ghxlab.analysis.pipe_sizing.design_cases import DesignCases, Simultaneity
from ghxlab.analysis.pipe_sizing.search import MOST_TRIED_PIPES, SizeSearch, State
from ghxlab.analysis.pipe_sizing.variants import Variant, flags_of_pipes, simulated, variants_of
from ghxlab.analysis.results.progress import checkpoint, portion
from ghxlab.arrays import BoolArray, FloatArray, IntArray, floats
from ghxlab.errors import InputError, SolverError, named_items, quoted, require
from ghxlab.model.district.cold_network import is_cold_network
from ghxlab.model.district.district import District
from ghxlab.model.district.insulated_pipe import values_of_size
from ghxlab.model.schema.units import significant

GRADIENT, VELOCITY = "150 Pa/m", "2 m/s"
_FIRST_DIAMETER = 0.05  # m; every pipe starts near this, so that the result does not depend on the sizes that it had
_FREE_ROUNDS = 15  # after so many, sizes only grow, which ends any oscillation
_MOST_ROUNDS = 40


@dataclass(frozen=True)
class PipeSizing:
    """The sized district, and why it has these sizes. The arrays are [pipe], in the order of the entries."""

    district: District
    simulation: xr.Dataset  # of that district, without an outage and without simultaneity
    limits: FloatArray  # the gradient in Pa/m and the velocity in m/s; infinite if there is none
    flow: FloatArray  # kg/s, the highest design flow
    gradient: FloatArray  # Pa/m, the highest
    velocity: FloatArray  # m/s, the highest
    reasons: list[str]  # what governs each pipe
    notes: list[str]  # what the user should know about the whole
    warning: str  # that a load is not met, which is also the first of the notes; or else empty


def size_pipes(
    district: District,
    *,
    gradient: float | str | None = GRADIENT,
    velocity: float | str | None = VELOCITY,
    simultaneity: float | str | Mapping[float, float] | None = None,
    outages: str | Sequence[str] = (),
    sizes: Sequence[str] | None = None,
) -> District:
    """Give each pipe of a network the smallest catalogue size that keeps a limit of gradient and of velocity.

    The design flows come from `simulate`, so they include the extra flow for the heat that is lost on the way. Both
    limits hold in supply and return. In rings, the sizes and the flows are found together.
    docs/pipe-sizing.md explains the method, and what becomes of casings, spacings and closed pipes.

    Parameters
    ----------
    district : District
        A heat, cooling or cold network. Its pipes need no size. A pipe keeps its material, and one without a size is
        of steel, or of polyethylene in a cold network.
    gradient : float, str or None, default "150 Pa/m"
        The highest pressure gradient from friction, in Pa/m. None means no limit.
    velocity : float, str or None, default "2 m/s"
        The highest velocity, in m/s. None means no limit.
    simultaneity : float, str or dict, optional
        The factor on the sum of the peak flows of the consumers that a pipe serves. Give a number up to 1, a curve
        such as ``{1: 1, 50: 0.7}`` by the number of consumers, or "Winter" for the curve of Winter et al. (2001).
        By default there is no factor: each pipe is sized for the highest flow that it has in the simulation.
    outages : list of str, or "all", optional
        The names of pipes in rings and of further sources. The limits also hold while any one of them is out of use.
    sizes : list of str, optional
        The sizes to choose from, such as ``["DN 25", "DN 50", "DN 100"]``, in place of the whole catalogue.

    Returns
    -------
    District
        A copy in which each pipe has a `size`.

    Raises
    ------
    InputError
        If the largest size is too small for some pipe, or if the network cannot be simulated.

    Warns
    -----
    UserWarning
        If the sized network does not meet a load, as it is or in an outage. Its pipes may then be too small.

    Examples
    --------
    >>> import ghxlab as gx
    >>> [pipe.size for pipe in gx.size_pipes(gx.example("street"), gradient="80 Pa/m").pipes]
    ['DN 125', 'DN 65']
    """
    options = {"simultaneity": simultaneity, "outages": outages, "sizes": sizes}
    sizing = pipe_sizing(district, gradient=gradient, velocity=velocity, **options)
    if sizing.warning:
        warnings.warn(sizing.warning, stacklevel=2)
    return sizing.district


def pipe_sizing(
    district: District,
    *,
    gradient: object = GRADIENT,
    velocity: object = VELOCITY,
    simultaneity: object = None,
    outages: object = (),
    sizes: object = None,
) -> PipeSizing:
    """Return the result of `size_pipes` together with its reasons."""
    if not isinstance(district, District):
        raise InputError(f"size_pipes needs a District, which is a heat network, but got {type(district).__name__}.")
    require(bool(district.pipes), "pipes is missing, so there is nothing to size.")
    limits = read_limits(gradient, velocity)
    factor = read_simultaneity(simultaneity)
    candidates = candidate_sizes(district, read_sizes(sizes))
    in_ring, is_idle = flags_of_pipes(with_sizes(district, [each[-1] for each in candidates]))
    for number in np.flatnonzero(is_idle):
        if "inner_diameter" in district.pipes[number].with_defaults(district.pipe):
            candidates[number] = [None]
    is_kept = np.array([each[0] is None for each in candidates])
    variants = variants_of(district, outages, in_ring, is_idle, is_kept)
    return _Rounds(district, candidates, variants, limits, factor).result()


class _Rounds:
    """Simulates the network and searches its sizes in turns, until the sizes are those that were simulated."""

    def __init__(
        self,
        district: District,
        candidates: list[Sequence[str | None]],
        variants: list[Variant],
        limits: FloatArray,
        factor: Simultaneity | None,
    ) -> None:
        self._district = district
        self._candidates = candidates
        self._variants = variants
        self._limits = limits
        self._factor = factor
        self._diameters = np.empty((max(map(len, candidates)), len(candidates)))
        for column, names, pipe in zip(self._diameters.T, candidates, district.pipes, strict=True):
            values = [pipe.with_defaults(district.pipe) if name is None else values_of_size(name) for name in names]
            column[:] = values[-1]["inner_diameter"]
            column[: len(values)] = [each["inner_diameter"] for each in values]
        self._in_ring = np.zeros(len(candidates), dtype=bool)
        self._warning = ""  # on the first variant whose last simulation left a load unmet

    def result(self) -> PipeSizing:
        pipes = self._district.pipes
        # The longest pipes are tried first, since they save the most. Names decide ties, and not the order of entries.
        order = np.array(sorted(range(len(pipes)), key=lambda pipe: (-pipes[pipe].length, pipes[pipe].label)))
        choices = np.abs(self._diameters - _FIRST_DIAMETER).argmin(axis=0)
        seen: set[bytes] = set()
        misses = np.zeros(len(pipes))
        may_shrink = True
        for number in range(_MOST_ROUNDS):
            may_shrink &= number < _FREE_ROUNDS and choices.tobytes() not in seen
            seen.add(choices.tobytes())
            with portion(1 - 0.6**number, 1 - 0.6 ** (number + 1), "Sizing the pipes"):
                sized, simulation, states = self._simulate(choices)
                search = SizeSearch(states, self._diameters, self._limits, self._in_ring)
                # The flows of the first round are too rough to be worth trying each pipe.
                is_rough = number == 0 or self._in_ring.sum() > MOST_TRIED_PIPES
                better = search.enlarged(search.relaxed(choices) if is_rough and may_shrink else choices)
                if may_shrink and (number or (better == choices).all()):
                    better = search.trimmed(better, choices, order, misses)
            if (better == choices).all():
                checkpoint(1)
                return self._explained(sized, simulation, states, search, choices)
            choices = better
        raise SolverError("The sizes of the pipes did not settle, because the simulated flows change with them.")

    def _simulate(self, choices: IntArray) -> tuple[District, xr.Dataset, list[State]]:
        """Return the district with these sizes, its simulation, and the design cases of each of its variants."""
        names = [each[choice] for each, choice in zip(self._candidates, choices, strict=True)]
        sized = with_sizes(self._district, names)
        states, self._warning = [], ""
        simulations: list[xr.Dataset] = []
        for number, variant in enumerate(self._variants):
            changed = variant.change(sized)
            with portion(0.8 * number / len(self._variants), 0.8 * (number + 1) / len(self._variants)):
                run = simulated(changed)
            states.append(State(DesignCases(changed, run, self._factor), variant.concerns))
            if run.flagged.sel(finding="unmet_load") and not variant.opens_pipes:
                self._warning = self._warning or _unmet_warning(variant)
            if not simulations or variant.opens_pipes:
                self._in_ring |= flags_of_pipes(changed)[0]
                simulations.append(run)
        return sized, simulations[0], states

    def _explained(
        self, sized: District, simulation: xr.Dataset, states: list[State], search: SizeSearch, choices: IntArray
    ) -> PipeSizing:
        """Return the result, or refuse it if some pipe breaks a limit even at its largest size."""
        diameters = search.diameters(choices)
        flows = [cases.flows(diameters) * concerns for cases, concerns in states]
        flow = np.max([each.max(axis=0) for each in flows], axis=0)

        def highest(diameters: FloatArray) -> FloatArray:
            """Return the gradients and velocities of the same flows in these diameters, as [state, 2, pipe]."""
            return floats([state.cases.highest(each, diameters) for state, each in zip(states, flows, strict=True)])

        gradient, velocity = values = highest(diameters).max(axis=0)
        if (is_too_small := (values > self._limits[:, None]).any(axis=0)).any():
            named = [
                f"{quoted(sized.pipes[pipe].label)} ({significant(flow[pipe], 3)} kg/s gives "
                f"{significant(gradient[pipe], 3)} Pa/m and {significant(velocity[pipe], 3)} m/s in "
                f"{sized.pipes[pipe].size})"
                for pipe in sorted(np.flatnonzero(is_too_small), key=lambda pipe: -flow[pipe])
            ]
            raise InputError(
                f"Even the largest size is too small for {named_items('pipe', named)}. Raise the limits, widen the "
                "temperature difference, or lay a second pipe beside it."
            )
        use_if_smaller = highest(search.diameters(np.maximum(choices - 1, 0))) / self._limits[:, None]
        reasons = [self._reason(pipe, choice, use_if_smaller[:, :, pipe]) for pipe, choice in enumerate(choices)]
        notes = _notes(self._district, sized, self._in_ring & (choices == 0), len(self._variants) > 1)
        if self._factor is not None:
            notes.append("Only the table of sizes includes the simultaneity. All other results are for the full loads.")
        if (count := self._in_ring.sum()) > MOST_TRIED_PIPES:
            notes.append(f"With {count:,} pipes in rings, each is sized for its own flow. A few could be smaller.")
        notes = [self._warning, *notes] if self._warning else notes
        return PipeSizing(sized, simulation, self._limits, flow, gradient, velocity, reasons, notes, self._warning)

    def _reason(self, pipe: int, choice: int, use_if_smaller: FloatArray) -> str:
        """Say what governs a pipe, from the shares of its limits that a size less would use, as [state, 2]."""
        if self._candidates[pipe][0] is None:
            return "kept, as it has no flow"
        if choice == 0:
            return "smallest size"
        if use_if_smaller.max() <= 1:
            return "relieves other pipes" if self._in_ring[pipe] else "flow that changes with the size"
        state, limit = np.unravel_index(use_if_smaller.argmax(), use_if_smaller.shape)
        return f"{('gradient', 'velocity')[limit]} {self._variants[state].description}".rstrip()


def _unmet_warning(variant: Variant) -> str:
    network = f"the network {variant.description}".rstrip()
    return (
        f"A load is not met in {network}. The sizes suit only the flows that the consumers then draw, so they may be "
        f"too small. To see which load it is, simulate {network} and read its findings."
    )


def _notes(before: District, sized: District, is_thin_link: BoolArray, has_outages: bool) -> list[str]:
    """Return sentences on what the table of sizes does not show."""

    def naming(sentence: str, applies: Sequence[object]) -> list[str]:
        names = [quoted(pipe.label) for pipe, does in zip(sized.pipes, applies, strict=True) if does]
        return [sentence.format(named_items("pipe", names))] if names else []

    pairs = [
        (old.with_defaults(before.pipe), new.with_defaults(sized.pipe))
        for old, new in zip(before.pipes, sized.pipes, strict=True)
    ]
    notes = [
        *naming(
            "The smallest size is enough for {}, which is of little use if another pipe of the ring fails. Size the "
            "network for outages if it must go on working then.",
            list(is_thin_link & (not has_outages)),
        ),
        *naming(
            "The spacing has followed the size of {}.", [old.get("spacing") != new.get("spacing") for old, new in pairs]
        ),
        *naming(
            "The given resistance stays as it is for {}, although the size changes.",
            ["resistance" in old and old.get("inner_diameter") != new["inner_diameter"] for old, new in pairs],
        ),
    ]
    if before.simulation.initial_temperature is not None:
        notes.append("The pipes are not sized for the start from simulation.initial_temperature.")
    if before.simulation.duration is None and not is_cold_network(before):
        notes.append("No simulation.duration is given, so the totals of the results are those of a single time step.")
    return notes
