"""Analyses: a model goes in, an `xarray.Dataset` comes out."""
