"""The list of examples in a workbench's toolbar, which says what each is and where it comes from."""

from ghxlab.files.project import example_names
from ghxlab.model.schema.section import Section

# In the order of the list: first the made-up examples, and then the cases from publications.
DESCRIPTIONS = {
    "school": "six boreholes with valves, pump and loads (made up)",
    "house": "four boreholes with hourly loads (made up)",
    "hotel": "twelve boreholes that need a backup (made up)",
    "care-home": "an irregular plot with no-go zones (made up)",
    "clinic": "six heat pumps on one building loop (made up)",
    "test-borehole": "a synthetic response test for a small field (made up)",
    "library": "first draft for assignment A, with faults (made up)",
    "wehrli": "two boreholes with water (Huber and Ochs 2007)",
    "wehrli-pump": "with an assumed pump (after Huber and Ochs 2007)",
    "oslo": "18 unequal boreholes with valves (Lundgård 2022)",
    "oslo-pump": "with an assumed pump curve (after Lundgård 2022)",
    "oslo-year": "with assumed ground and loads (after Lundgård 2022)",
    "course": "four boreholes, assumed loads (after the GHEtool course)",
    "cycling": "a heat pump that switches on and off (Gagné-Boisvert 2017)",
    "three-ton": "a house with one borehole (Gagné-Boisvert 2017)",
    "office": "ten heat pumps on one loop (Gagné-Boisvert 2017)",
    "sandbox": "a borehole in a laboratory (Beier, Smith and Spitler 2011)",
    "street": "two consumers and a temperature step (made up)",
    "ring": "a ring with two plants (made up)",
    "cold-network": "heat pumps on a ring with a borefield (made up)",
    "chilled-water": "a cooling network in summer (made up)",
    "village": "first draft for assignment B, with faults (made up)",
    "reininghaus": "a district of Graz (Salzmann 2017)",
    "reininghaus-two-plants": "with an assumed second plant (after Salzmann 2017)",
    "single-pipe": "one buried pipe (Salzmann 2017)",
    "pongau": "part of a real network, made-up flows (after Salzmann 2017)",
    "liege": "a test pipe, made-up step (after Sartor and Dewallef)",
}


def example_choices(model: type[Section]) -> list[tuple[str, str]]:
    """Return the label and the name of each example that is a `Plant`, or of each that is a `District`."""
    names = example_names(model)
    return [(f"{name}: {words}", name) for name, words in DESCRIPTIONS.items() if name in names]
