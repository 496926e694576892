"""Compares a view's answer with its answer for the pinned design."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from html import escape
from time import monotonic
from typing import TYPE_CHECKING, Any, NamedTuple

import ipywidgets as widgets
import pandas as pd
from matplotlib.figure import Figure

from ghxlab.apps.widgets import markup
from ghxlab.apps.widgets.answer import Answer
from ghxlab.apps.widgets.answer_panel import AnswerPanel
from ghxlab.apps.widgets.comparing.inputs import Difference, differences
from ghxlab.apps.widgets.comparing.results import headline_cards, results_table
from ghxlab.apps.widgets.errors import error_message
from ghxlab.apps.widgets.inputs.key_inputs import set_visible
from ghxlab.apps.widgets.latest_request import Checkpoint
from ghxlab.errors import error_prefix
from ghxlab.model.results.finding_codes import NOTE
from ghxlab.model.schema.units import with_shown_units
from ghxlab.plots.pinned import Panel, draw_pinned, remove_pinned, trace
from ghxlab.reports import html

if TYPE_CHECKING:
    from ghxlab.apps.widgets.view import View

_QUICK = 0.3  # s; a pinned answer that took less than this is computed together with the present one
_MAX_LISTED = 4  # a longer list of the inputs that differ is folded
_INPUTS_TITLE = "Inputs that differ from the pinned design"
_RESULTS_TITLE = "All results beside those of the pinned design"
_INVITATION = "Pin it, and then change an input to compare the two."


class _Question(NamedTuple):
    """Everything on which the pinned design's answer depends."""

    plant: Any
    units: str
    options: dict[str, Any]


@dataclass(eq=False)
class _Outcome:
    """The pinned design's answer in this view, or the reason why it has none."""

    question: _Question
    answer: Answer | None
    error: str = ""
    is_quick: bool = False
    is_reliable: bool = True  # False if an option changed meanwhile, so that the answer may mix two sets of options
    traced_drawing: object = None  # the function whose figure `panels` holds
    panels: list[Panel] = field(default_factory=list)


class Comparison:
    """The buttons that pin a design, and the pinned design's answer. That is computed after the present one."""

    def __init__(self, view: "View") -> None:
        self._view = view
        self._outcome: _Outcome | None = None  # the latest
        self._shown: _Outcome | None = None  # the one that the panel shows
        self._requested: _Question | None = None  # the one that is being computed
        self._cancelled: _Question | None = None
        self._plot_remarks: list[str] = []
        self.widget = self._build()

    # The view calls the next four methods.

    def update(self) -> None:
        """Show the state of the pin, and request the pinned design's answer if it is needed."""
        view = self._view
        question = self._question()
        if question is None:
            self._outcome = self._cancelled = None
        if view.is_behind:
            self._requested = None  # the view's own request has taken its place
        elif view.current is None or not self._can_compare():
            self.stop()
        else:
            if question != self._requested:
                self.stop()
            if question is not None and self._usable() is None:
                self._find_answer(question, view.current)
            if self._usable() is not self._shown:
                view.panel.show(view.current)
        self._show_words()

    def keep_up(self) -> None:
        """Follow a change of the options at once, if that is quick. Otherwise the plot would flicker with a slider.

        This runs in the background thread, after the present answer has been computed.
        """
        question, last = self._question(), self._outcome
        if question and last and last.is_quick and last.question.plant == question.plant and not self._answers(last):
            self._outcome = self._answered(question)

    def stop(self) -> None:
        """End the computation, if there is one. The next update starts it again."""
        if self._requested is not None:
            self._requested = None
            self._view.workbench.requests.cancel()

    def cancel(self) -> None:
        """End the computation, and do not start it again until the user asks for it."""
        self._cancelled = self._requested or self._cancelled
        self.stop()

    # The view's panel calls the next three methods, in this order.

    def headlines(self, answer: Answer) -> str:
        """Return the headline cards of an answer, with the pinned values if there are any."""
        self._shown = self._usable()
        units = self._view.draft.units
        if self._shown is None or self._shown.answer is None:
            return markup.headlines(answer.headlines, units)
        return headline_cards(answer.headlines, self._shown.answer.headlines, units)

    def draw(self, answer: Answer, figure: Figure) -> None:
        """Draw an answer, and add the pinned design to its figure."""
        remove_pinned(figure)
        answer.draw(figure)
        self._plot_remarks = []
        if (outcome := self._shown) is None or outcome.answer is None:
            return
        drawing = self._view.pinned_drawing(outcome.answer, answer)
        if error := error_message(partial(self._trace, outcome, drawing)):
            self._plot_remarks = [f"The pinned design cannot be drawn: {markup.with_full_stop(error)}"]
        else:
            self._plot_remarks = draw_pinned(figure, outcome.panels)

    def tables(self, answer: Answer, with_inputs: bool = False) -> dict[str, pd.DataFrame]:
        """Return the tables that compare an answer with the pinned design's, by their titles."""
        if self._shown is None or self._shown.answer is None:
            return {}
        tables = {_RESULTS_TITLE: results_table(answer, self._shown.answer, self._view.draft.units)}
        changed = self._differences() if with_inputs else []
        return tables | ({_INPUTS_TITLE: _inputs_table(changed)} if changed else {})

    def _can_compare(self) -> bool:
        """Return whether the view shows an answer, and in a panel that has room for a second one."""
        return self._view.current is not None and isinstance(self._view.panel, AnswerPanel)

    def _question(self) -> _Question | None:
        draft = self._view.draft
        return None if draft.pinned is None else _Question(draft.pinned, draft.units, self._view.options.values())

    def _answers(self, outcome: _Outcome) -> bool:
        return outcome.is_reliable and outcome.question == self._question()

    def _usable(self) -> _Outcome | None:
        """Return the latest outcome if it may be shown. Beside an answer that lags, its options may lag too."""
        outcome, draft = self._outcome, self._view.draft
        if outcome is None or self._answers(outcome):
            return outcome
        may_lag = self._view.is_behind and outcome.is_quick
        return outcome if may_lag and outcome.question[:2] == (draft.pinned, draft.units) else None

    def _find_answer(self, question: _Question, present: Answer) -> None:
        if question.plant == self._view.draft.plant:
            self._outcome = _Outcome(question, present)
        elif question not in (self._requested, self._cancelled):
            self._requested = question
            self._view.workbench.requests.submit(partial(self._compute, question))

    def _compute(self, question: _Question, checkpoint: Checkpoint) -> Iterator[Callable[[], None]]:
        yield partial(self._receive, self._answered(question))

    def _answered(self, question: _Question) -> _Outcome:
        start = monotonic()
        answers: list[Answer] = []
        error = error_message(lambda: answers.append(self._view.answer(question.plant, question.units)))
        is_quick = monotonic() - start < _QUICK
        is_reliable = question.options == self._view.options.values()
        return _Outcome(question, answers[0] if answers else None, error, is_quick, is_reliable)

    def _receive(self, outcome: _Outcome) -> None:
        if outcome.question == self._requested:
            self._requested = None
        if self._answers(outcome):
            self._outcome = outcome
        if self._view.workbench.view is self._view:
            with self._view.workbench.updating():
                error_message(self.update)

    def _trace(self, outcome: _Outcome, drawing: Callable[[Figure], None]) -> None:
        if drawing is not outcome.traced_drawing:
            spare = Figure(figsize=self._view.figure_size)
            drawing(spare)
            outcome.panels, outcome.traced_drawing = trace(spare), drawing

    def _differences(self) -> list[Difference]:
        draft = self._view.draft
        return [] if draft.pinned is None else differences(draft.pinned, draft.plant, draft.units)

    def _show_words(self) -> None:
        view = self._view
        is_pinned = view.draft.pinned is not None
        is_cancelled = self._cancelled is not None and self._cancelled == self._question() and not self._usable()
        set_visible([self.widget], is_pinned or self._can_compare())
        set_visible([self._go_back, self._unpin, self._words], is_pinned)
        set_visible([self._invitation], not is_pinned)
        set_visible([self._restart], is_cancelled)
        parts = [_inputs_html(self._differences())] if is_pinned else []
        if is_cancelled:
            parts.append(html.paragraph("The computation of the pinned design was cancelled."))
        elif self._requested is not None:
            parts.append(html.paragraph("The pinned design is being computed."))
        elif is_pinned and self._shown is not None and view.current is not None:
            parts += [_outcome_html(self._shown, view.draft.units), *map(html.paragraph, self._plot_remarks)]
        self._words.value = f'<div class="gx-pinned">{"".join(parts)}</div>' if parts else ""

    def _build(self) -> Any:
        view, draft = self._view, self._view.draft
        pin = widgets.Button(description="Pin this design", tooltip="Keep this design to compare others with it")
        self._go_back = widgets.Button(
            description="Go back to the pinned design",
            tooltip="Replace your inputs with the pinned ones. “Undo” brings yours back",
        )
        self._unpin = widgets.Button(description="Unpin", tooltip="End the comparison")
        self._restart = widgets.Button(description="Compute the pinned design")

        def pin_design() -> None:
            with error_prefix("To pin this design, first correct this: "):
                draft.pinned = draft.checked()

        def unpin() -> None:
            draft.pinned = None
            pin.focus()  # the button that has the focus is about to disappear

        def restart() -> None:
            self._cancelled = None
            pin.focus()

        view.on_click(pin, pin_design)
        view.on_click(self._go_back, lambda: draft.open(draft.pinned or draft.plant))
        view.on_click(self._unpin, unpin)
        view.on_click(self._restart, restart)
        self._invitation = widgets.HTML(_INVITATION)
        self._words = widgets.HTML()
        bar = widgets.HBox([pin, self._go_back, self._unpin, self._restart, self._invitation]).add_class("gx-pin-bar")
        return widgets.VBox([bar, self._words])


def _inputs_table(changed: list[Difference]) -> pd.DataFrame:
    return pd.DataFrame(changed, columns=["input", "pinned", "present"])


def _inputs_html(changed: list[Difference]) -> str:
    if not changed:
        return html.paragraph("The present design is the pinned one. Change an input to compare the two.")
    if len(changed) > _MAX_LISTED:
        return markup.folded_table(f"{_INPUTS_TITLE} ({len(changed)})", _inputs_table(changed))
    items = (f"{escape(label)}: <b>{escape(new)}</b> (pinned: {escape(old)})." for label, old, new in changed)
    return "".join(f"<p>{item}</p>" for item in items)


def _outcome_html(outcome: _Outcome, units: str) -> str:
    """Return why the pinned design has no answer, or else its dangers and warnings. It may look better than it is."""
    if outcome.answer is None:
        reason = with_shown_units(markup.with_full_stop(outcome.error), units)
        return html.paragraph(f"The pinned design has no result in this view: {reason}")
    serious = [each for each in outcome.answer.findings if each.severity != NOTE]
    title = f"Dangers and warnings of the pinned design ({len(serious)})"
    return html.folded(title, html.findings(serious, units)) if serious else ""
