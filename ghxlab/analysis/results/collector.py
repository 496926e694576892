"""Collects what an analysis finds for one or many points, and turns it into a Dataset."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from ghxlab.analysis.results.assumed_inputs import assumed_inputs
from ghxlab.analysis.results.quick_dataset import dataset_of
from ghxlab.analysis.results.variables import attributes
from ghxlab.arrays import BoolArray
from ghxlab.errors import FailedCheck
from ghxlab.model.results.finding_codes import SEVERITIES
from ghxlab.model.results.findings import MODEL


@dataclass
class Block:
    """The results of some points of a sweep. Each variable has its own dimensions, and a last axis over the points."""

    variables: dict[str, tuple[tuple[str, ...], NDArray[Any], Mapping[str, Any]]]  # dimensions, values, attributes
    coordinates: dict[str, tuple[NDArray[Any], Mapping[str, Any]]]  # labels and attributes of each dimension
    attributes: dict[str, Any]  # those of the Dataset: the model's name, and the assumptions


# Takes a mask of the time steps to which a finding applies, and returns a sentence that says when that is.
TellsWhen = Callable[[BoolArray], str]


@dataclass
class Results:
    """The variables, findings and assumptions that an analysis has collected so far.

    A value may be a single number, or an array whose last axis runs over the points of a sweep.
    """

    model: Any = None  # the plant or district that is analysed
    _values: dict[str, tuple[tuple[str, ...], NDArray[Any]]] = field(default_factory=dict)
    _labels: dict[str, Sequence[str]] = field(default_factory=dict)
    _findings: dict[str, list[FailedCheck]] = field(default_factory=dict)
    _assumptions: list[str] = field(default_factory=list)
    _tell_when: TellsWhen | None = None

    def over_time(self, tell_when: TellsWhen = lambda _: "") -> "Results":
        """Return a view of this collector for arrays whose last axis runs over time steps instead of points.

        A finding that applies to many steps arrives here once, with the message of its worst step and the sentence
        from `tell_when`. Assumptions arrive unchanged. Variables that are added to the view stay in the view.
        """
        return replace(self, _values={}, _labels={}, _tell_when=tell_when)

    def label(self, dimension: str, labels: Sequence[str]) -> None:
        """Name the items along a dimension, such as the boreholes."""
        self._labels[dimension] = labels

    def add(self, dimension: str | None = None, **values: ArrayLike) -> None:
        """Add variables, either of the whole model or with one row for each item of `dimension`."""
        for name, value in values.items():
            self._values[name] = ((dimension,) if dimension else (), np.array(value, copy=None, ndmin=1))

    def flag(self, code: str, applies: ArrayLike, template: str, **values: ArrayLike) -> None:
        """Add a finding wherever `applies` is true. Its message is the `template`, filled with the `values`.

        If the arrays have one row for each borehole or pipe, the message describes the row in which the value named
        `worst` is largest, and `{others}` in the template counts the other boreholes.
        """
        mask = np.asarray(applies, dtype=bool)
        if not np.count_nonzero(mask):  # quicker than `any` for small arrays
            return
        finding = FailedCheck.of(mask, template, values)
        if self._tell_when is not None:
            worst_step = finding.badness().max(axis=0).argmax(keepdims=True)
            message = f"{finding.reasons(worst_step)[0]} {self._tell_when(finding.points())}".rstrip()
            finding = FailedCheck.of(np.asarray(True), "{message}", {"message": message})
        self._findings.setdefault(code, []).append(finding)

    def value(self, name: str, default: float = np.nan) -> float:
        """Return a variable that is a single number, or the default if it has not been added."""
        return float(self._values[name][1].item()) if name in self._values else default

    def values(self, name: str) -> NDArray[Any] | None:
        """Return a variable as it was added, or None if it has not been added."""
        return self._values[name][1] if name in self._values else None

    def is_flagged(self, code: str) -> bool:
        """Tell whether there is a finding with this code."""
        return code in self._findings

    def assume(self, assumption: str) -> None:
        """Add a sentence to the assumptions, unless it is there already."""
        if assumption not in self._assumptions:
            self._assumptions.append(assumption)

    def messages(self) -> list[tuple[str, str]]:
        """Return the code and the message of each finding of a single point."""
        first = np.zeros(1, dtype=np.intp)
        return [(code, each.reasons(first)[0]) for code, findings in self._findings.items() for each in findings]

    def without_findings(self) -> "Results":
        """Return a collector that has only the variables and assumptions of this one."""
        return replace(self, _findings={})

    def include(self, part: "Results", prefix: str, *, in_assumptions: bool = False) -> None:
        """Add the findings and assumptions of a part of the model. The prefix says which part a finding is about."""
        for code, message in part.messages():
            self.flag(code, True, "{message}", message=prefix + message)
        for assumption in (*part._assumptions, *assumed_inputs(part.model)):
            self.assume(prefix * in_assumptions + assumption)

    def block(self, points: int = 1) -> Block:
        """Return all that was collected, with every variable repeated over the given number of points."""
        variables = {}
        shapes: dict[tuple[str, ...], tuple[int, ...]] = {(): (points,)}
        shapes |= {(dim,): (len(names), points) for dim, names in self._labels.items()}
        for name, (dims, values) in self._values.items():
            full = values if values.shape == shapes[dims] else np.broadcast_to(values, shapes[dims])
            variables[name] = (dims, full, attributes(name))
        flagged, texts = self._finding_arrays(points)
        variables["findings"] = ((), texts, attributes("findings"))
        variables["flagged"] = (("finding",), flagged, attributes("flagged"))
        labels = {**self._labels, "finding": list(SEVERITIES)}
        assumptions = [*self._assumptions, *assumed_inputs(self.model)]
        return Block(
            dict(variables),
            {name: (np.array(names, dtype=object), {}) for name, names in labels.items()},
            {"name": getattr(self.model, "name", ""), "assumptions": "\n".join(assumptions)},
        )

    def dataset(
        self, variables: Mapping[str, Any] | None = None, coordinates: Mapping[str, Any] | None = None
    ) -> xr.Dataset:
        """Return the result of a single point as a Dataset.

        Further `variables` and `coordinates` are each given as their dimensions, array and attributes. That is quicker
        than to assign them to the Dataset.
        """
        block = self.block()
        # xarray would hand arrays of objects to pandas to look at, which is slow.
        own = {
            name: (dims, values[..., 0].astype(str) if values.dtype.hasobject else values[..., 0].copy(), attrs)
            for name, (dims, values, attrs) in block.variables.items()
        }
        labels = tuple((dim, tuple(names.tolist())) for dim, (names, _) in block.coordinates.items())
        result = dataset_of({**own, **(variables or {})}, labels, coordinates)
        result.attrs = block.attributes
        result.encoding = {MODEL: self.model}
        return result

    def _finding_arrays(self, points: int) -> tuple[NDArray[np.bool_], NDArray[np.object_]]:
        """Return the variables `flagged`, [code, point], and `findings`, [point]."""
        flagged = np.zeros((len(SEVERITIES), points), dtype=bool)
        lines: list[list[str]] = [[] for _ in range(points)]
        for row, code in enumerate(SEVERITIES if self._findings else ()):
            for finding in self._findings.get(code, ()):
                mask = np.broadcast_to(finding.points(), points)
                flagged[row] |= mask
                where = np.flatnonzero(mask)
                for point, message in zip(where.tolist(), finding.reasons(where), strict=True):
                    lines[point].append(f"{code}: {message}")
        return flagged, np.array(["\n".join(each) for each in lines], dtype=object)
