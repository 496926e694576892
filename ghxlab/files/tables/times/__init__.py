"""This package finds the time of each row of a table, from dates, clock times or counted hours."""
