"""This package holds the built-in rule sets, and the physical models and tables behind them."""

from pathlib import Path

from hazbound.authoring import add_catalogues

add_catalogues(Path(__file__).with_name("locale"))
