"""What comes with a result: its findings, an optimum, and the rules by which its numbers are displayed."""
