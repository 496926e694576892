"""Tables of loads and flows over time, as people save them."""
