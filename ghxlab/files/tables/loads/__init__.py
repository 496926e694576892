"""This package turns the columns of a table into hourly loads, flows or outdoor temperatures."""
