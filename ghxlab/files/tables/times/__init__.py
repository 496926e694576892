"""The time axis of a table: dates, clock times and counted hours."""
