"""What a result says about the valves, and about who is connected to whom."""

import numpy as np

from ghxlab.analysis.hydraulics.loop_network import Loop
from ghxlab.analysis.results.collector import Results


def report_valves(loop: Loop, results: Results) -> None:
    field = loop.operating_point.field
    kv = np.where(np.isfinite(loop.kv), loop.kv, np.nan)
    # One valve closes a whole series; those that shut it read 0.
    kv = np.where(field.is_shut[:, None] & field.has_valve[:, None], 0.0, kv)
    setting, lowest = np.full(kv.shape, np.nan), np.zeros((len(kv), 1))
    for valve, has_it in field.valve_groups():
        setting[has_it], lowest[has_it] = valve.setting_at(kv[has_it]), valve.lowest_kv
    results.add("borehole", valve=field.valve_names, kv=kv, setting=setting)
    results.flag(
        "valve_too_tight",
        (kv > 0) & (kv < lowest * (1 - 1e-9)),
        "The valve of {name}{others} would have to close below its lowest setting, to Kv {kv:.3g} instead of "
        "{lowest:.3g}: its setting is only extrapolated. Take a smaller valve.",
        name=field.labels,
        kv=kv,
        lowest=lowest,
    )


def report_connections(loop: Loop, results: Results) -> None:
    field = loop.operating_point.field
    results.add("borehole", node=field.node_names, after=field.leader_names)
    if field.pipes:
        ends = np.array([(link.near, link.far) for link in field.wiring.links], dtype=object)
        results.add("pipe", near_node=ends[:, :1], far_node=ends[:, 1:])
