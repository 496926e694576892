"""Collects what an analysis finds for one or many points, and turns it into a Dataset."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from ghxlab.analysis.results.variables import attributes
from ghxlab.errors import Objection
from ghxlab.model.results.findings import MODEL, SEVERITIES


@dataclass
class Block:
    """Variables of some points: each has its dimensions, and then one last axis over the points."""

    variables: dict[str, tuple[tuple[str, ...], NDArray[Any], Mapping[str, Any]]]
    coordinates: dict[str, tuple[NDArray[Any], Mapping[str, Any]]]
    attributes: dict[str, Any]


@dataclass
class Results:
    """Values may be single numbers, or arrays whose last axis runs over the points."""

    model: Any = None
    _values: dict[str, tuple[tuple[str, ...], NDArray[Any]]] = field(default_factory=dict)
    _labels: dict[str, Sequence[str]] = field(default_factory=dict)
    _findings: dict[str, list[Objection]] = field(default_factory=dict)
    _assumptions: list[str] = field(default_factory=list)

    def label(self, dimension: str, labels: Sequence[str]) -> None:
        self._labels[dimension] = labels

    def add(self, dimension: str | None = None, **values: ArrayLike) -> None:
        for name, value in values.items():
            self._values[name] = ((dimension,) if dimension else (), np.atleast_1d(np.asarray(value)))

    def flag(self, code: str, applies: ArrayLike, template: str, **values: ArrayLike) -> None:
        """Note a finding. With one row per borehole, the message is that of the `worst`, and counts the rest."""
        mask = np.asarray(applies, dtype=bool)
        if mask.any():
            self._findings.setdefault(code, []).append(Objection.of(mask, template, values))

    def value(self, name: str, default: float = np.nan) -> float:
        """A single number that was added."""
        return float(self._values[name][1].item()) if name in self._values else default

    def is_flagged(self, code: str) -> bool:
        return code in self._findings

    def assume(self, assumption: str) -> None:
        if assumption not in self._assumptions:
            self._assumptions.append(assumption)

    def block(self, points: int = 1) -> Block:
        variables = {}
        for name, (dims, values) in self._values.items():
            shape = (*(len(self._labels[dim]) for dim in dims), points)
            full = values if values.shape == shape else np.broadcast_to(values, shape)
            variables[name] = (dims, full, attributes(name))
        flagged, texts = self._finding_arrays(points)
        variables["findings"] = ((), texts, attributes("findings"))
        variables["flagged"] = (("finding",), flagged, attributes("flagged"))
        labels = {**self._labels, "finding": list(SEVERITIES)}
        return Block(
            dict(variables),
            {name: (np.array(names, dtype=object), {}) for name, names in labels.items()},
            {"name": getattr(self.model, "name", ""), "assumptions": "\n".join(self._assumptions)},
        )

    def dataset(self) -> xr.Dataset:
        """The result of a single point."""
        block = self.block()
        template = _template(
            tuple((name, dims) for name, (dims, _, _) in block.variables.items()),
            tuple((dim, tuple(labels)) for dim, (labels, _) in block.coordinates.items()),
        )
        values = {name: values[..., 0] for name, (_, values, _) in block.variables.items()}
        # xarray would hand arrays of objects to pandas to look at, which is slow.
        result = template.copy(data={k: v.astype(str if v.dtype == object else v.dtype) for k, v in values.items()})
        result.attrs, result.encoding = block.attributes, {MODEL: self.model}
        return result

    def _finding_arrays(self, points: int) -> tuple[NDArray[np.bool_], NDArray[np.object_]]:
        flagged = np.zeros((len(SEVERITIES), points), dtype=bool)
        lines: list[list[str]] = [[] for _ in range(points)]
        for row, code in enumerate(SEVERITIES):
            for finding in self._findings.get(code, ()):
                mask = np.broadcast_to(finding.points(), points)
                flagged[row] |= mask
                where = np.flatnonzero(mask)
                for point, message in zip(where.tolist(), finding.reasons(where), strict=True):
                    lines[point].append(f"{code}: {message}")
        return flagged, np.array(["\n".join(each) for each in lines], dtype=object)


@lru_cache(maxsize=32)
def _template(
    variables: tuple[tuple[str, tuple[str, ...]], ...], coordinates: tuple[tuple[str, tuple[str, ...]], ...]
) -> xr.Dataset:
    """Building a Dataset takes longer than solving a field; filling the copy of a like one does not."""
    labels = {dim: np.array(names, dtype=object) for dim, names in coordinates}
    blanks = {name: (dims, np.zeros([len(labels[dim]) for dim in dims]), attributes(name)) for name, dims in variables}
    return xr.Dataset(blanks, labels)
