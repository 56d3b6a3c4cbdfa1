"""This module cites the paper, and gives its one limit."""

from pathlib import Path

from hazbound.authoring import DataFile

DATA = DataFile(Path(__file__).with_name("zhyltsov.toml"))
ZHYLTSOV = DATA.document
LIMIT = DATA.constant("hazard_limit")
