"""Parameter sweeps, which run any analysis over any keys of a model, in parallel if wanted, and can be resumed."""
