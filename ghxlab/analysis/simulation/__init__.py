"""Simulation of a plant over the years: the ground, the hydraulics and the pump in every time step.

`simulate.py` is the place to start. It builds the `SimulationInputs`, hands them to one of two solvers, and turns the
solver's `SimulationState` into a result.
"""
