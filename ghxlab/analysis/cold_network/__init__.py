"""Cold networks: heat pumps on a loop of pipes that borefields feed. Start reading at `network_run.py`."""
