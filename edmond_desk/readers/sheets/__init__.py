"""CSV files and workbooks as tables of text, and the figures and dates in their cells."""
