"""Simulation of a heat network (a district) over time: its temperatures, flows, pressures and heat losses.

`simulate.py` builds the result, and `time_loop.py` takes the network through its time steps.
"""
