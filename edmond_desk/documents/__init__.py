"""A frozen record in, a PDF out. The only reportlab; never calculates."""
