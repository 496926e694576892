"""The input boxes, lists and tables of the apps, and the groups in which they are shown."""
