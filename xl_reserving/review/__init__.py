"""What a second actuary does with a workbook: reading it, checking it, and comparing two."""
