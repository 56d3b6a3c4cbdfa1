"""This package proves the monotone directions that formulas declare. Tests use it; checking a case does not."""
