"""The operating point and the electric power of a plant's pumps."""
