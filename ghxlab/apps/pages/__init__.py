"""The apps. Each is one file, with the same name as its notebook in `notebooks/apps`."""
