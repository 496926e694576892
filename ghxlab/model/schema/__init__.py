"""The building blocks of all descriptions: sections, field types, dotted keys, numbers and units."""
