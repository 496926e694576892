"""Pipe sizes, and the way in which pipes are joined into a tree and its rings."""
