"""The performance of a plant's heat pumps, and the loads that they pass on to the ground."""
