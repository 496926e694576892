"""Any analysis over any keys of a model: in this process or on workers, and resumable."""
