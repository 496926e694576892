"""The pipe network of a plant, its pressure losses, and the checks of its flow."""
