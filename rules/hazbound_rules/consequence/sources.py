"""These are the paper, and the sources of the dispersion coefficients that the paper does not name."""

from pathlib import Path

from hazbound.authoring import DataFile

DATA = DataFile(Path(__file__).with_name("zhang.toml"))
PLUME = DataFile(Path(__file__).with_name("plume.toml"))
PUFF = DataFile(Path(__file__).with_name("puff.toml"))
ZHANG = DATA.document
