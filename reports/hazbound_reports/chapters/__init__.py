"""These are the chapters of the conformity report. Each adds to a PDF what it finds in a result."""
