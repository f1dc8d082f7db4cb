"""What every built study says of itself. Stored workbooks hold these words, so none may change."""

WORKBOOK_FORMAT = 1
# Custom document properties.
TEMPLATE_PROPERTY = "xl-reserving template"
FORMAT_PROPERTY = "xl-reserving format"
FOLDER_PROPERTY = "xl-reserving folder"
VERSION_PROPERTY = "xl-reserving version"
# Defined names through which any study's results are read.
HEADLINE_NAME, CHECKS_NAME = "study_headline", "study_checks"
PASSED, REVIEW, FAILED = "OK", "Review", "FAIL"  # what a status cell may say
