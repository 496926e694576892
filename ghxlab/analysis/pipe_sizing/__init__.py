"""`size_pipes`, which chooses the catalogue sizes of the pipes of a district."""
