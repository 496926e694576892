"""The pipe sizing view, which proposes catalogue sizes for the pipes of a network."""

from functools import partial

import ghxlab as gx
from ghxlab.analysis.pipe_sizing.arguments import GRADIENT_LIMIT, VELOCITY_LIMIT, listed
from ghxlab.analysis.pipe_sizing.size_pipes import GRADIENT, VELOCITY, pipe_sizing
from ghxlab.apps.widgets.answer import SUMMARY, Answer, Table, headline_values, summary_table
from ghxlab.apps.widgets.inputs.app_inputs import QuantityOption, proposal_button, text_box
from ghxlab.apps.widgets.inputs.arranging import last
from ghxlab.apps.widgets.inputs.district_groups import whole_network
from ghxlab.apps.widgets.inputs.key_inputs import Group
from ghxlab.apps.widgets.inputs.slider_ranges import between
from ghxlab.apps.widgets.view import View
from ghxlab.model.results.finding_codes import NOTE
from ghxlab.plots.pipe_sizes import draw_pipe_sizes
from ghxlab.reports.pipe_size_table import TITLE, pipe_size_table

_USE_THE_SIZES = "Use these sizes"
_HEADLINES = {
    "highest_pressure_drop": "Maximum pressure difference of the main pump",
    "pump_electricity": "Pump electricity",
}


class PipeSizingView(View):
    """Sizes the pipes after each edit. The headline values and findings are those of the sized network."""

    title = "Pipe sizing"
    purpose = "Find the smallest catalogue size of each pipe that keeps your limits of pressure gradient and velocity."
    figure_description = "The present and the chosen diameter of each pipe, and its gradient and velocity"
    first_example = "reininghaus"
    figure_size = (9.6, 6.8)

    def groups(self) -> list[Group]:
        no_limit = "Leave it empty for no limit."
        self._gradient = QuantityOption(
            "Maximum pressure gradient",
            GRADIENT,
            (GRADIENT_LIMIT, between(30, 400, 150)),
            f"The pressure drop from friction per length, in supply and return. {no_limit}",
        )
        self._velocity = QuantityOption("Maximum velocity", VELOCITY, (VELOCITY_LIMIT, between(0.5, 4, 2)), no_limit)
        self._simultaneity = text_box(
            "Simultaneity factor",
            help_text="The factor on the sum of the consumers' peaks. Type a number such as 0.8, a curve by the number "
            "of consumers such as “1: 1; 50: 0.7”, or “Winter” for the curve of Winter et al. (2001). If it is "
            "empty, each pipe is sized for its highest simulated flow.",
        )
        self._outages = text_box(
            "Outages",
            help_text="Type “all”, or the names of ring pipes and further sources with semicolons between them. The "
            "limits then also hold while any one of them is out of use.",
        )
        self._sizes = text_box(
            "Allowed sizes", help_text="For example “DN 25; DN 50; DN 100”. If it is empty, all sizes are allowed."
        )
        use_sizes = proposal_button(self, _USE_THE_SIZES, "The insulation and the spacing follow the sizes.")
        inputs = [self._gradient, self._velocity, self._simultaneity, self._outages, self._sizes]
        return [Group("Limits", [*inputs, use_sizes], is_open=True), *map(last, whole_network())]

    def answer(self, plant: gx.District, units: str) -> Answer:
        sizing = pipe_sizing(
            plant,
            gradient=self._gradient.value.strip() or None,
            velocity=self._velocity.value.strip() or None,
            simultaneity=self._simultaneity.value.strip() or None,
            outages=listed(self._outages.value),
            sizes=listed(self._sizes.value) or None,
        )
        result = sizing.simulation
        proposal = None if sizing.district == plant else sizing.district
        notes = sizing.notes
        if proposal is not None:
            notes = [f"The other views use these sizes only after you press “{_USE_THE_SIZES}”.", *notes]
        findings = [*gx.findings(result), *(gx.Finding("pipe_sizes", NOTE, note) for note in notes)]
        tables = {"sizes": Table(TITLE, pipe_size_table(plant, sizing, units)), SUMMARY: summary_table(result, units)}
        draw = partial(draw_pipe_sizes, before=plant, sizing=sizing, units=units)
        return Answer(result, findings, draw, headline_values(result, _HEADLINES), tables, proposal=proposal)
