"""This package draws results as PDF reports and figures. It never computes a verdict or a bound."""

from pathlib import Path

from hazbound.text import add_catalogues

add_catalogues(Path(__file__).with_name("locale"))
