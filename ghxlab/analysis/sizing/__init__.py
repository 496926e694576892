"""Sizing: the borehole depth that keeps a plant's fluid within its temperature limits."""
