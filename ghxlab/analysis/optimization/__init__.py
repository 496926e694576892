"""The search for the plant that uses least electricity, or costs least."""
