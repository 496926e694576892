"""Gagné-Boisvert (2017): circulators, borehole capacity, antifreeze and building loops."""
