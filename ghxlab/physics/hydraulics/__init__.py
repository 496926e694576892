"""Friction, pressure drops, and the way a flow divides between parallel circuits."""
