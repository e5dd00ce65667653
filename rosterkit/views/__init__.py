"""A plan as people see it: terminal, HTML, workbook and calendar."""
