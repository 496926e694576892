"""The properties of a plant's fluid, and the effects of antifreeze."""
