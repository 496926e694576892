"""This package reads and writes files: projects, tables of input data, and exported results."""
