"""Stored workbooks: what each cell is, and what the user has changed since it was built."""
