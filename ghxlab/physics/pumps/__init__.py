"""Pump curves and the efficiency of circulators."""
