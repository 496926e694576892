"""The thermal resistance of a plant's boreholes, and the response of the ground to a load."""
