"""One computation of a figure or table: the values of its parameters, and what it finds on the way."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, SupportsFloat, TypeVar

import xarray as xr

from ghxlab.errors import InputError, error_prefix, quoted, suggestion
from ghxlab.model.results.finding_codes import DANGER, NOTE, WARNING
from ghxlab.model.results.findings import Finding, all_findings, checked_result
from ghxlab.model.results.optimum import Optimum
from ghxlab.studies.reproduction.parameters import Parameter
from ghxlab.studies.rows import Row, side_by_side

Result = TypeVar("Result", xr.Dataset, Optimum)
_SEVERITY_ORDER = (DANGER, WARNING, NOTE)


class Case:
    """The argument of the function that computes a figure or table.

    The function reads its parameters as `case["name"]`. It passes every result of an analysis through `record`, so
    that no finding is lost, and states its key numbers with `compare` and `state`.

    `progress` is called after each recorded result. It may raise an exception to end a computation that is no longer
    needed.
    """

    def __init__(
        self,
        parameters: Sequence[Parameter],
        changes: Mapping[str, Any],
        progress: Callable[[], object] = lambda: None,
    ) -> None:
        self._parameters = {parameter.name: parameter for parameter in parameters}
        self._values: dict[str, Any] = {name: parameter.default for name, parameter in self._parameters.items()}
        for name, value in changes.items():
            if name not in self._parameters:
                hint = suggestion(str(name), self._parameters) if parameters else "it has no parameters."
                raise InputError(f"{quoted(name)} is not a parameter of this figure or table; {hint}")
            with error_prefix(f"{name} = {quoted(value)}: "):
                self._values[name] = self._parameters[name].read(value)
        self._progress = progress
        self._findings: dict[str, tuple[Finding, int]] = {}  # by code: the first finding, and how many runs have one
        self.rows: list[Row] = []  # the key numbers, the most important first

    def __getitem__(self, name: str) -> Any:
        """Return the value of a parameter: a number in SI units, or an option."""
        return self._values[name]

    def is_changed(self, name: str) -> bool:
        """Tell whether a parameter differs from the published case."""
        return bool(self._values[name] != self._parameters[name].default)

    @property
    def changes(self) -> list[str]:
        """A phrase for each parameter that differs from the published case, such as "pipe roughness 0.3 mm"."""
        return [
            f"{parameter.label}: {parameter.describe(self._values[name])}"
            for name, parameter in self._parameters.items()
            if self.is_changed(name)
        ]

    def record(self, result: Result, label: str = "") -> Result:
        """Keep the findings of a result or a sweep, and return it. `label` says which of several runs it is."""
        for finding in all_findings(checked_result(result)) or ():
            message = f"{label}: {finding.message}" if label else finding.message
            first, count = self._findings.get(finding.code, (Finding(finding.code, finding.severity, message), 0))
            self._findings[finding.code] = (first, count + 1)
        self._progress()
        return result

    def warn(self, code: str, message: str) -> None:
        """Add a warning that no analysis gives, such as that a correlation is drawn outside its range."""
        self._findings.setdefault(code, (Finding(code, WARNING, message), 1))

    def compare(self, *rows: Row) -> None:
        """Add key numbers that have a published value. They decide the status of the published case."""
        self.rows += rows

    def state(self, quantity: str, unit: str, computed: SupportsFloat | str) -> None:
        """Add a key number, in `unit`, for which the publication gives no value."""
        self.rows.append(
            side_by_side(quantity, unit, "", computed if isinstance(computed, str) else float(computed), "")
        )

    @property
    def findings(self) -> list[Finding]:
        """The first finding of each kind, the most severe first."""
        found = []
        for first, count in self._findings.values():
            others = "1 other run has" if count == 2 else f"{count - 1} other runs have"
            remark = f" ({others} this finding too.)" if count > 1 else ""
            found.append(Finding(first.code, first.severity, first.message + remark))
        return sorted(found, key=lambda finding: _SEVERITY_ORDER.index(finding.severity))
