"""A plan as a workbook, a table or a printable sheet."""
