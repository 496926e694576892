"""One pipe with one consumer, for the tests of heat networks."""

import pandas as pd

import ghxlab as gx

HOUR = 3600
FOAM = {"insulation_conductivity": 0.026}


def one_pipe(pipe, consumer, changes=None):
    """Six hours with water at 70 °C, in surroundings at 10 °C."""
    return gx.District(
        fluid={"name": "water"},
        simulation={"duration": 6 * HOUR, "step": 600},
        source={"supply_temperature": 70},
        surroundings={"temperature": 10},
        pipes=[{"name": "main", "from": "plant", "to": "end", "length": 100} | pipe],
        consumers=[{"name": "house", "node": "end"} | consumer],
    ).replace(changes or {})


def run_one_pipe(pipe, consumer, changes=None):
    return gx.simulate(one_pipe(pipe, consumer, changes))


def jump(before, after, at=3 * HOUR, until=6 * HOUR):
    return pd.Series([before, before, after, after], [0, at, at, until], dtype=float)


def passing(flow):
    """A consumer that takes no heat."""
    return {"mass_flow": flow, "delta_t": 0}
