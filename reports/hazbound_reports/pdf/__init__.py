"""This package sets text, tables and pictures on pages. All lengths are in points."""
