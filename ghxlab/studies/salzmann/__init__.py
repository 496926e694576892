"""Salzmann (2017): pipe models for heat networks."""
