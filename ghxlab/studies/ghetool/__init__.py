"""The GHEtool course: pressure drop and pump energy through the year."""
