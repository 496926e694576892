"""Heating loads, cooling loads and weather, read from a table."""
