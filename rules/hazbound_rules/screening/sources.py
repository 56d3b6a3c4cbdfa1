"""These are the paper, and the generic data that it quotes."""

from pathlib import Path

from hazbound.authoring import DataFile

DATA = DataFile(Path(__file__).with_name("argirov.toml"))
HSE = DataFile(Path(__file__).with_name("hse.toml"))
ARGIROV = DATA.document
GENERIC_HOLES: list[float] = HSE.data["holes"]["diameters"]
"""The diameters of the generic holes are in mm."""
