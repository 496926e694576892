"""The objects that come with a result: its findings, and an optimum."""
