"""Proofs of the monotone directions that formulas declare. Tests use them; checking a case does not."""
