"""Reads heat networks from GeoJSON files, and writes them with their results. Start reading at `network_file.py`."""
