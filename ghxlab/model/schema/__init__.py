"""What all descriptions are built from: fields, keys, numbers and units."""
