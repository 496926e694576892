"""Comparisons with sources other than the five main publications."""
