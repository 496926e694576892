"""The description of a heat transfer fluid."""
