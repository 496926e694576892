"""Published correlations and numerical solvers, written as functions of arrays.

All quantities are in SI units, except that temperatures are in °C. Shapes are given in square brackets, such as
[borehole, time]. These functions do not check their ranges of validity; the analyses that call them do.
docs/methods.md explains how they fit together.
"""
