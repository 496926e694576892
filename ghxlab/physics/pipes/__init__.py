"""Heat transfer in pipes, and the transport of heat through a district heating network."""
