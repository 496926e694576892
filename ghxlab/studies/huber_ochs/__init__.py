"""Huber and Ochs (2007): the pressure drop of a ground loop."""
