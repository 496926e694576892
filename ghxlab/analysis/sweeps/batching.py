"""Which analyses can compute many points at once, from a model that holds arrays."""

from collections.abc import Callable
from typing import Any, TypeVar

from ghxlab.analysis.results.collector import Results

BatchEvaluator = Callable[[Any, int], Results]
Analysis = TypeVar("Analysis", bound=Callable[..., Any])

# Kept apart from the functions: a user's wrapper would inherit an attribute, and be skipped.
_EVALUATORS: list[tuple[Callable[..., Any], BatchEvaluator]] = []


def evaluates_batches(evaluator: BatchEvaluator) -> Callable[[Analysis], Analysis]:
    def register(analysis: Analysis) -> Analysis:
        _EVALUATORS.append((analysis, evaluator))
        return analysis

    return register


def batch_evaluator(analysis: Callable[..., Any]) -> BatchEvaluator | None:
    return next((evaluator for known, evaluator in _EVALUATORS if known is analysis), None)
