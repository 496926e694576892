"""The description of a ground-source heat pump plant, with one module for each part."""
