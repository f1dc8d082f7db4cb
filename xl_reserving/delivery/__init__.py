"""A workbook in forms for people and programs that have no add-in."""
