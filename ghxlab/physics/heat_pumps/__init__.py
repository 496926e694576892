"""Heat pumps and the building zones that they serve, computed one time step after another."""
