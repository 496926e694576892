"""Runs the `ghxlab` command as `python -m ghxlab`."""

from ghxlab.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
