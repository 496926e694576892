"""Small districts of any shape, for the tests of the division of the flow."""

from itertools import product

import numpy as np

import ghxlab as gx
from ghxlab.analysis.district.network_flows import NetworkFlows
from ghxlab.analysis.district.pipe_arrays import PipeArrays

DENSITY, VISCOSITY = 1000.0, 1e-3


def pipe(start, end, length=100.0, diameter=0.1, **keys):
    return {"from": str(start), "to": str(end), "length": length, "inner_diameter": diameter, **keys}


def grid(side, random, diameters=(0.08, 0.1, 0.15)):
    """The pipes of a square grid, whose nodes are numbered row by row."""
    return [
        pipe(node, node + step, random.uniform(40, 160), random.choice(diameters))
        for node, step in product(range(side**2), (1, side))
        if node + step < side**2 and (step == side or (node + 1) % side)
    ]


class Side:
    """One side of a district with its source at node 0. Arrays have the order and direction of the given pipes."""

    def __init__(self, pipes, **hydraulics):
        named = [each | {"name": f"P{number}"} for number, each in enumerate(pipes)]
        source = {"node": "0", "supply_temperature": 70}
        consumer = {"node": "0", "load": 1000, "delta_t": 30}
        self.arrays = PipeArrays(gx.District(source=source, pipes=named, consumers=[consumer], hydraulics=hydraulics))
        self._solver = NetworkFlows(self.arrays)
        self._given = np.array([int(label[1:]) for label in self.arrays.labels])
        self.nodes = np.array(self.arrays.nodes, dtype=int)

    def flows(self, withdrawals, viscosity=VISCOSITY, guess=None, **options):
        """The flows as [time, pipe], from the withdrawals as [time, node] or [node]."""
        direction = self.arrays.direction
        guess = None if guess is None else guess[:, self._given] * direction
        taken = np.atleast_2d(np.asarray(withdrawals, dtype=float))[:, self.nodes]
        solved = self._solver.solve(taken, DENSITY, viscosity, guess, **options)
        return (solved * direction)[:, np.argsort(self._given)]
