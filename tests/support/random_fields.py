"""Random borefields, and a check of their flows that shares no code with the solver."""

import math

from helpers import field_of, pipe
from hypothesis import strategies as st

import ghxlab as gx


@st.composite
def fields(draw, most=12, valve=None, transitions=("blend", "step"), laws=("colebrook", "churchill", "petukhov")):
    """Trees with series, shut valves and pipes of no length, from creeping to fully turbulent flow."""
    nodes, pipes, boreholes = ["plant"], [], []
    for number in range(draw(st.integers(0, most // 2))):
        ends = draw(st.permutations([draw(st.sampled_from(nodes)), f"n{number}"]))
        length, diameter = draw(st.sampled_from([0, 3, 40, 200])), draw(st.sampled_from([0.025, 0.05, 0.1]))
        pipes.append(pipe(*ends, length, diameter, zeta=draw(st.sampled_from([0, 2]))))
        nodes.append(f"n{number}")
    for number in range(draw(st.integers(2, most))):
        entry = {
            "name": f"b{number}",
            "depth": draw(st.integers(30, 400)),
            "pipe_inner_diameter": draw(st.sampled_from([0.026, 0.032, 0.04])),
            "probe": draw(st.sampled_from(["single U", "double U"])),
            "lead_length": draw(st.sampled_from([0, 30])),
            "lead_inner_diameter": 0.032,
        }
        role = draw(st.integers(0, 9)) if number else 0
        entry |= {"after": f"b{number - 1}"} if role == 9 else {"node": draw(st.sampled_from(nodes))}
        boreholes.append(entry | ({"closed": True} if role == 8 else {"kv": 2} if role == 7 and not valve else {}))
    flow = len(boreholes) * draw(st.sampled_from([0.01, 0.08, 0.12, 0.16, 0.2, 0.3, 1.0])) / 1000
    hydraulics = {"transition": draw(st.sampled_from(transitions)), "friction": draw(st.sampled_from(laws))}
    return field_of(boreholes, pipes, flow, hydraulics=hydraulics, borehole={"valve": valve})


def route(plant, node, came_by=None):
    """The pipes from a node to the plant."""
    if node == "plant":
        return []
    for each in plant.pipes:
        if each is not came_by and node in (each.start, each.end):
            rest = route(plant, each.end if node == each.start else each.start, each)
            if rest is not None:
                return [each, *rest]
    return None


def circuits(plant):
    strings = [[each] for each in plant.boreholes if each.after is None]
    for string in strings:
        while follower := next((each for each in plant.boreholes if each.after == string[-1].name), None):
            string.append(follower)
    return strings


def pipe_loss(plant, flow, length, diameter, zeta=0):
    """For the constant fluid of `field_of`."""
    velocity, hydraulics = flow / (math.pi / 4 * diameter**2), plant.hydraulics
    options = {"law": hydraulics.friction, "transition": hydraulics.transition}
    factor = gx.friction_factor(abs(velocity) * diameter / 2e-6, hydraulics.roughness / diameter, **options)
    return (factor * length / diameter + zeta) * 500 * velocity * abs(velocity)


def path_losses(plant, flows, kv):
    """For each open circuit in direct return, from the flows and Kv by borehole name."""
    strings = circuits(plant)
    routes = [route(plant, string[0].node or "plant") for string in strings]
    losses = []
    for string, own_route in zip(strings, routes, strict=True):
        if any(each.closed for each in string):
            continue
        flow, loss = flows[string[0].name], 0.0
        for each in string:
            per_pipe = flow / (2 if each.probe == "double U" else 1)
            loss += pipe_loss(plant, per_pipe, 2 * each.depth, each.pipe_inner_diameter)
            loss += pipe_loss(plant, per_pipe, 2 * each.lead_length, each.lead_inner_diameter)
            loss += 1e5 * (3600 * flow / (kv.get(each.name) or math.inf)) ** 2
        for main in own_route:
            carried = sum(flows[s[0].name] for s, r in zip(strings, routes, strict=True) if main in r)
            loss += pipe_loss(plant, carried, 2 * main.length, main.inner_diameter, main.zeta)
        losses.append(loss)
    return losses
