"""Analyses of a plant at one steady operating point: design, balancing and the frost check."""
