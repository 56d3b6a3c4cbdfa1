"""This package holds formulas as expression graphs, and reads them as numbers, intervals, slopes and text."""
