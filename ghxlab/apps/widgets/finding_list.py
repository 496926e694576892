"""The findings of a view as HTML, each with its remedy and with buttons that lead to its inputs."""

import re
from collections import Counter
from collections.abc import Sequence
from html import escape

from ghxlab.apps.widgets.draft import Draft
from ghxlab.apps.widgets.finding_causes import cause_of
from ghxlab.apps.widgets.input_guide import InputGuide
from ghxlab.apps.widgets.inputs.entry_tables import EntryTable
from ghxlab.apps.widgets.key_locations import DOTTED_WORDS, is_key, named_keys
from ghxlab.model.results.finding_codes import DANGER, NOTE, WARNING
from ghxlab.model.results.findings import Finding
from ghxlab.model.schema.units import MASS_FLOW, with_shown_units

_IN_SIGHT = 2  # more findings than this may need scrolling, so their number is stated
_SEVERITIES = (DANGER, WARNING, NOTE)
# The other ways in which a message speaks of a project file.
_PLAIN_WORDS = {
    "in [operation]": "for the plant",
    "under [operation]": "of the plant",
    "in [ground]": "of the ground",
    "in [building]": "of the building",
}
_OF_A_BOREFIELD = re.compile(r"^(?:source|sources\.(.+?))\.borefield: ")
_MASS_FLOW = re.compile(r"(\d+(?:\.\d+)?(?:e[+-]\d+)?) kg/s")
_BARE_KEY = re.compile(
    r"(?<![\w.\"“])(bypass_flow|maximum_flow|volume_flow|(return_)?inner_diameter|pipe_model|heat_pumps|building_loop)"
    r"(?![\w\"]|\.\w)"
)


def finding_list(findings: Sequence[Finding], guide: InputGuide, draft: Draft) -> str:
    """Return the findings, the most severe first, in a box that scrolls so that they cannot push the plot away."""
    if not findings:
        return ""
    ordered = sorted(findings, key=lambda each: _SEVERITIES.index(each.severity))
    counts = Counter(each.severity for each in ordered)
    words = ", ".join(f"{count} {severity}{'s' * (count > 1)}" for severity, count in counts.items())
    title = f'<div class="gx-finding-count">{len(ordered)} findings: {words}</div>' if len(ordered) > _IN_SIGHT else ""
    boxes = "".join(_box(each, guide, draft) for each in ordered)
    return f'{title}<div class="gx-findings" role="region" aria-label="Findings: {words}">{boxes}</div>'


def in_plain_words(message: str, guide: InputGuide, draft: Draft) -> str:
    """Return a message in which the label of its input stands for each key. A key without an input stays."""

    def label(found: re.Match[str]) -> str:
        place = guide.place(found[0]) if is_key(found[0], draft.model) else None
        is_entry = place is not None and isinstance(place.input, EntryTable) and place.key != place.input.key
        if place is None or place.key != found[0] or (is_entry and found[0].count(".") == 1):
            return found[0]
        return f"“{place.label}”"

    message = _OF_A_BOREFIELD.sub(lambda found: f"Borefield “{found[1]}”: " if found[1] else "Borefield: ", message)
    for words, plain in _PLAIN_WORDS.items():
        message = message.replace(words, plain)
    message = _BARE_KEY.sub(lambda found: found[0].replace("_", " "), message)
    return DOTTED_WORDS.sub(label, message)


def _box(finding: Finding, guide: InputGuide, draft: Draft) -> str:
    message = with_shown_units(in_plain_words(finding.message, guide, draft), draft.units)
    # An advised mass flow is in kg/s, but a bare number in its box is in another unit.
    message = _MASS_FLOW.sub(lambda flow: f"{flow[0]} ({MASS_FLOW.describe(float(flow[1]), draft.units)})", message)
    advice = [cause_of(finding, draft.plant).remedy or ""]
    advice += [
        f"{key} has no input here. It is a key of the project file."
        for key in named_keys(finding.message, draft.model)
        if "." in key and guide.place(key) is None
    ]
    buttons = guide.buttons(guide.places_of_finding(finding))
    return (
        f'<div class="gx-finding {finding.severity}"><b>{finding.severity.capitalize()}:</b> {escape(message)}'
        f'<div class="gx-remedy">{buttons} {escape(" ".join(advice).strip())}</div></div>'
    )
