"""The apps. Each is one file, named as its address."""
