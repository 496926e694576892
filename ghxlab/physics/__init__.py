"""Published correlations and numerical kernels, as functions of SI arrays (temperatures in °C)."""
