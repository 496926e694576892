"""The borehole depth that a plant needs."""
