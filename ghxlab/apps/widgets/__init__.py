"""The parts from which the apps are built."""
