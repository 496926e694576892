"""Heat conduction inside boreholes and in the ground around them."""
