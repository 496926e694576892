"""The thermal resistance of a plant's boreholes, and the response of the ground to a load.

Three resistances recur, all in m K/W. The borehole resistance Rb lies between the fluid and the borehole wall. The
internal resistance Ra lies between the down and the up pipes. The effective resistance Rb* lies between the mean of the
inlet and outlet temperatures and the wall. It is higher than Rb, because the down and up pipes exchange heat, which is
called the thermal short circuit.
"""
