"""The description of a district heating network."""
