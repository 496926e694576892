"""The pipe network of a plant, its pressure drops, and the checks of its flow."""
