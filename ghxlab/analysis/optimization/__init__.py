"""The search for the plant with the lowest electricity use or the lowest life-cycle cost."""
