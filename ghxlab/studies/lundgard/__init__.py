"""Lundgård (2022): balancing a borefield."""
