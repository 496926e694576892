"""A heat network in time."""
