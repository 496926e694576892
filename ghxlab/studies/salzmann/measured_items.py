"""The figures and tables of Salzmann (2017) on measured pipes: Liège in section 4.2, and Pongau in section 4.3."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from matplotlib.figure import Figure

from ghxlab.model.schema.units import DIAMETER, TEMPERATURE
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.item import ASSUMED, DIFFERS, REPRODUCED, Item
from ghxlab.studies.reproduction.parameters import Number, Options
from ghxlab.studies.salzmann import measured_liege, measured_pongau
from ghxlab.studies.salzmann.measured import LIEGE_RUNS, PONGAU_POINTS, THESIS_RUN
from ghxlab.studies.salzmann.measured_pongau import RAISED, RATED
from ghxlab.studies.salzmann.measured_variants import (
    AS_BUILT,
    AS_IN_THESIS,
    RETURN_TEMPERATURE,
    STANET,
    TWIN_FLOWING,
    TWIN_STANDING,
    TYPE_709,
    TYPE_9952,
)
from ghxlab.studies.salzmann.pipe_case import FLOW, INSULATION

_LESSON = 12
_DOWNLOAD = "It needs the files of `ghxlab download`."

_FLOW = replace(FLOW, label="Share of the measured flow", minimum=50)
_LIEGE_PARAMETERS = (
    Options("run", "Test run", THESIS_RUN, LIEGE_RUNS, "The thesis uses only the first of these runs."),
    _FLOW,
    Number(
        "insulation_thickness", "Insulation thickness", 29.35, 5, 50, 0.05, DIAMETER, "mm", "The test rig has 13 mm."
    ),
    Number("temperature", "Temperature of the surroundings", 18, 0, 30, 1, TEMPERATURE, "degC"),
)
_DAYS = (Number("first_day", "First day", 1, 1, 7, 1), Number("last_day", "Last day", 7, 1, 7, 1))
_NETWORK = Options(
    "network",
    "Network",
    AS_IN_THESIS,
    (AS_IN_THESIS, AS_BUILT),
    "The thesis has DN 80 throughout. The real network has DN 25 to each house, and a large flow to other consumers.",
)
_CONDUCTIVITY = replace(INSULATION, published=RATED, maximum=0.06)
_RETURN = Number("temperature", "Return temperature", RETURN_TEMPERATURE, 25, 70, 1, TEMPERATURE, "degC")

_NOT_MET = "ghxlab does not reproduce the thesis's mean error, and the cause is unknown."
_RAISED_IS_WORSE = (
    "In the thesis, the raised conductivity fits the readings better. In ghxlab's published case it fits them worse, "
    "and the cause is unknown."
)
_NOT_SMOOTHED = "The strong smoothing by the soil that the thesis describes does not appear, and the cause is unknown."
_SOIL = "The soil is assumed to be that of section 4.1, below the measured outdoor temperature."
_TWIN = "The twin pipes are assumed to be the standard ones of Isoplus, in the soil of section 4.1."
_STANDING = "Return water that neither gains nor loses heat is assumed in place of a return without flow."
_ERROR_RULE = "An error counts after the first 3 hours, while the point draws more than 0.01 kg/s."
_MODELS = {
    STANET: "the steady model (for STANET)",
    TYPE_709: "plug flow (for TYPE 709)",
    TYPE_9952: "the soil model (for TYPE 9952)",
    TWIN_STANDING: "a twin pipe without return flow (for TYPE 9951)",
    TWIN_FLOWING: "a twin pipe with return flow (for TYPE 9951)",
}
_NOTES = {
    (STANET, RATED): f"{_NOT_MET} Like STANET, the steady model falls to the casing's 10 °C at a standstill.",
    (TYPE_709, RATED): f"{_NOT_MET} The casing is assumed to have the measured outdoor temperature.",
    (TYPE_709, RAISED): f"{_RAISED_IS_WORSE} The casing is assumed to have the measured outdoor temperature.",
    (TYPE_9952, RATED): f"{_NOT_SMOOTHED} {_SOIL}",
    (TYPE_9952, RAISED): f"{_RAISED_IS_WORSE} {_SOIL}",
    (TWIN_STANDING, RATED): f"{_NOT_MET} {_STANDING} {_TWIN}",
    (TWIN_STANDING, RAISED): f"{_NOT_MET} {_STANDING} {_TWIN}",
    (TWIN_FLOWING, RATED): f"{_NOT_SMOOTHED} As in the thesis, the return flow keeps the supply warmer. {_TWIN}",
    (TWIN_FLOWING, RAISED): f"{_NOT_MET} As in the thesis, the return flow keeps the supply warmer. {_TWIN}",
}


def _liege(name: str, model: str, compute: Callable[[Case], Figure], status: str, note: str) -> Item:
    return Item(
        name=name,
        title=f"The pipe in Liège: measured outlet temperature and {model}",
        status=status,
        note=f"{note} {_DOWNLOAD}",
        lesson=_LESSON,
        compute=compute,
        parameters=_LIEGE_PARAMETERS,
        form="The upper axes and curves are inferred from the caption and section 4.2; the errors below are added.",
    )


def _readings(name: str, title: str, compute: Callable[[Case], Figure]) -> Item:
    return Item(
        name=name,
        title=title,
        status=REPRODUCED,
        note="These are the readings of the Austrian Institute of Technology, and nothing is simulated. The text "
        f"gives no numbers to compare. {_DOWNLOAD}",
        lesson=_LESSON,
        compute=compute,
        parameters=_DAYS,
        form="The axes and points are inferred from the caption and section 4.3.1.",
    )


def _pongau(number: int, model: str, conductivity: float, point: str = "2") -> Item:
    parameters = (
        Options("point", "Measuring point", point, PONGAU_POINTS),
        replace(_CONDUCTIVITY, published=conductivity),
        _NETWORK,
        _FLOW,
    )
    return Item(
        name=f"figure 4-{number}",
        title=f"A week in Pongau with {_MODELS[model]}; published for point {point} and {conductivity} W/(m K)",
        status=DIFFERS,
        note=f"{_NOTES[model, conductivity]} {_DOWNLOAD}",
        lesson=_LESSON,
        compute=partial(measured_pongau.week_at_point, model=model, conductivity=conductivity),
        parameters=(*parameters, _RETURN) if model == TWIN_FLOWING else parameters,
        form="The upper axes and curves are inferred from the caption and section 4.3; the flow below is added.",
    )


ITEMS: tuple[Item, ...] = (
    _liege(
        "figure 4-10",
        "two models without the wall (for STANET)",
        measured_liege.stanet,
        ASSUMED,
        "While water flows, STANET delays it as plug flow does (table 3-1), so the statements of the thesis are "
        "compared with that model. The steady model has no delay at all. The heat transfer to the air is assumed.",
    ),
    _liege(
        "figure 4-11",
        "the wall model (for TYPE 604a)",
        measured_liege.wall,
        DIFFERS,
        "As in the thesis, this model follows the readings closely; nothing is fitted, and the limits on its errors "
        "are ghxlab's own. The thesis says that all its models react too early, but the wall model is slightly late, "
        "and the cause is unknown. The heat transfer to the air is assumed.",
    ),
    _liege(
        "figure 4-12",
        "plug flow (for TYPE 709)",
        measured_liege.plug_flow,
        ASSUMED,
        "As in the thesis, the outlet rises too early and too steeply, and then meets the measured level. The heat "
        "transfer to the air is assumed.",
    ),
    _liege(
        "figure 4-13",
        "the soil model without the wall (for TYPE 952)",
        measured_liege.soil,
        DIFFERS,
        "In the thesis, TYPE 952 rises about as gently as the readings, which is put down to the soil. In ghxlab the "
        "insulation hides the soil, so the front is as steep as with plug flow. Why TYPE 952 spreads it is unknown, "
        "and the soil is assumed to be that of section 4.1.",
    ),
    _readings("figure 4-15", "Temperatures measured in Pongau", measured_pongau.measured_temperatures),
    _readings("figure 4-16", "Flows measured in Pongau", measured_pongau.measured_flows),
    *(_pongau(number, STANET, RATED, point) for number, point in enumerate(PONGAU_POINTS, 18)),
    Item(
        name="table 4-12",
        title="Mean errors in Pongau of STANET and of the steady model",
        status=DIFFERS,
        note="ghxlab does not reproduce the thesis's errors, and the cause is unknown. The steady model has no travel "
        f"time, which STANET has. {_ERROR_RULE} {_DOWNLOAD}",
        lesson=_LESSON,
        compute=measured_pongau.stanet_errors,
        parameters=(_CONDUCTIVITY, _NETWORK, _FLOW),
    ),
    *(_pongau(number, TYPE_709, RATED, point) for number, point in enumerate(PONGAU_POINTS, 23)),
    *(_pongau(number, TYPE_709, RAISED, point) for number, point in enumerate(PONGAU_POINTS, 26)),
    _pongau(29, TYPE_9952, RATED),
    _pongau(30, TYPE_9952, RAISED),
    _pongau(31, TWIN_STANDING, RATED),
    _pongau(32, TWIN_STANDING, RAISED),
    _pongau(33, TWIN_FLOWING, RATED),
    _pongau(34, TWIN_FLOWING, RAISED),
    Item(
        name="table 4-13",
        title="Mean errors in Pongau of the TRNSYS models and of their counterparts in ghxlab",
        status=DIFFERS,
        note="Most errors of the thesis are not reproduced, and the cause is unknown: in ghxlab's published case, the "
        "maker's conductivity fits better than the raised one with every model. The soil, the twin pipes and the "
        f"return without flow are assumed as in figures 4-29 to 4-34. {_ERROR_RULE} {_DOWNLOAD}",
        lesson=_LESSON,
        compute=measured_pongau.trnsys_errors,
        parameters=(
            _CONDUCTIVITY,
            replace(_CONDUCTIVITY, name="raised_conductivity", label="Raised conductivity", published=RAISED),
            _NETWORK,
            _FLOW,
        ),
    ),
)
