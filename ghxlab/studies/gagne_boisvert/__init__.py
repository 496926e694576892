"""Gagné-Boisvert (2017), one module for each of his topics."""
