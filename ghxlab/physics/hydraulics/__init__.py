"""Friction, pressure losses, and the way a flow divides between parallel circuits."""
