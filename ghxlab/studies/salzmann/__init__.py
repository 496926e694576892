"""Salzmann (2017), one module for each of his comparisons."""
