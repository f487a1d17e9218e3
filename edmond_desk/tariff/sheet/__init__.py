"""The rate sheet: simple schedules as a table with a row for each price. docs/rate-sheet.md describes it."""
