"""The result variables that describe the valves and how the boreholes and pipes are connected."""

import numpy as np

from ghxlab.analysis.hydraulics.loop_network import Loop
from ghxlab.analysis.results.collector import Results

_ROUNDING = 1e-9


def report_valves(loop: Loop, results: Results) -> None:
    """Add each valve's type, Kv and setting, and a finding for valves that would have to close too far."""
    field = loop.operating_point.field
    kv = np.where(np.isfinite(loop.kv), loop.kv, np.nan)
    # One shut valve stops a whole series, but only that valve is reported with Kv 0.
    kv = np.where(field.is_shut[:, None] & field.has_valve[:, None], 0.0, kv)
    setting = np.full(kv.shape, np.nan)
    lowest_kv = np.zeros((len(kv), 1))
    for valve, has_this_valve in field.valve_groups():
        setting[has_this_valve] = valve.setting_at(kv[has_this_valve])
        lowest_kv[has_this_valve] = valve.lowest_kv
    results.add("borehole", valve=field.valve_names, kv=kv, setting=setting)
    results.flag(
        "valve_too_tight",
        (kv > 0) & (kv < lowest_kv * (1 - _ROUNDING)),
        "At borehole {name}{others}, the valve would have to close below its lowest setting, so the setting shown is "
        "extrapolated. {name} needs Kv {kv:.3g}, but the data of its valve start at Kv {lowest:.3g}. "
        "Choose a smaller valve.",
        name=field.labels,
        kv=kv,
        lowest=lowest_kv,
    )


def report_connections(loop: Loop, results: Results) -> None:
    """Add each borehole's node and the borehole before it in a series, and the two ends of each main pipe."""
    field = loop.operating_point.field
    results.add("borehole", node=field.node_names, after=field.upstream_names)
    if field.pipes:
        ends = np.array([(link.near, link.far) for link in field.topology.links], dtype=object)
        results.add("pipe", near_node=ends[:, :1], far_node=ends[:, 1:])
