"""How an analysis collects its variables, findings and assumptions."""
