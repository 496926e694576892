"""Frozen, validated descriptions of plants, with their units and catalogues."""
