"""Properties of water and of antifreeze mixtures."""
