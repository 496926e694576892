"""The register of analyses that can compute a batch of many points at once, from a model that holds arrays."""

from collections.abc import Callable
from typing import Any, TypeVar

from ghxlab.analysis.results.collector import Results

# Takes a model and the number of points in its arrays, and returns the results of all those points.
BatchEvaluator = Callable[[Any, int], Results]
Analysis = TypeVar("Analysis", bound=Callable[..., Any])

# An attribute on the function would not do: `functools.wraps` copies it, and a sweep would skip the user's wrapper.
_EVALUATORS: list[tuple[Callable[..., Any], BatchEvaluator]] = []


def evaluates_batches(evaluator: BatchEvaluator) -> Callable[[Analysis], Analysis]:
    """Return a decorator which tells sweeps to call `evaluator` in place of the decorated analysis."""

    def register(analysis: Analysis) -> Analysis:
        _EVALUATORS.append((analysis, evaluator))
        return analysis

    return register


def batch_evaluator(analysis: Callable[..., Any]) -> BatchEvaluator | None:
    """Return the function that computes batches for this analysis, or None if it must run point by point."""
    return next((evaluator for registered, evaluator in _EVALUATORS if registered is analysis), None)
