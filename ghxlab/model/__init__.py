"""The inputs of every analysis: checked, immutable descriptions of plants, heat networks and fluids.

Each table of a project file is one class, and each key is one of its fields. All values are stored in SI units,
with temperatures in °C and Kv in m³/h.
"""
