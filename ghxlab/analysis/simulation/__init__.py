"""A plant over the years: ground, hydraulics and pump at every step."""
