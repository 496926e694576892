"""The figures and tables of this study."""

from ghxlab.studies.reproduction.item import Item

ITEMS: tuple[Item, ...] = ()
