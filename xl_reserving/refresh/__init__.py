"""Carrying a user's work from a stored workbook into the one that succeeds it."""
