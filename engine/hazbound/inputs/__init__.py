"""This package reads the JSON of a case, and turns its quantities into factors with ranges."""
