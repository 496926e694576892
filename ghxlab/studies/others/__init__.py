"""Tests that the five publications do not hold."""
