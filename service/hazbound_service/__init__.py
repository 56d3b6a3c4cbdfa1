"""This package holds the command line, the HTTP service, the pages and the store."""

from pathlib import Path

from hazbound.text import add_catalogues

add_catalogues(Path(__file__).with_name("locale"))
