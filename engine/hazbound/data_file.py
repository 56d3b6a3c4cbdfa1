"""A rule set keeps its limits and constants in a TOML file, with their citations."""

import tomllib
from pathlib import Path
from typing import Any

from hazbound.citations import Citation, Document
from hazbound.graph.nodes import Constant
from hazbound.text import Text


class DataFile:
    """This reads a TOML file of limits and constants, each of which is cited to the file's `[document]`.

    A constant is a table with `value` and, optionally, `symbol` and one of `equation`, `clause` and `table`.
    Words for people are a string, or a table with `en`, `uk` and `ru`.
    """

    def __init__(self, path: Path) -> None:
        self.data: dict[str, Any] = tomllib.loads(path.read_text(encoding="utf-8"))
        self._constants: dict[str, Constant] = {}
        names = self.data["document"]
        self.document = Document(Text.of(names["name"]), Text.of(names.get("title", "")))

    def citation(self, name: str) -> Citation:
        entry = self.data[name]
        if "equation" in entry:
            return self.document.equation(entry["equation"])
        if "clause" in entry:
            return self.document.clause(entry["clause"])
        if "table" in entry:
            return self.document.table(entry["table"])
        return self.document.whole()

    def constant(self, name: str) -> Constant:
        if name not in self._constants:
            entry = self.data[name]
            self._constants[name] = Constant(entry["value"], entry.get("symbol"), self.citation(name))
        return self._constants[name]

    def text(self, name: str) -> Text:
        return Text.of(self.data[name])
