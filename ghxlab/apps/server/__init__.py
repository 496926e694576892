"""The commands that serve the apps and the lessons."""
