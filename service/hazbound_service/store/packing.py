"""This module names an assessment's documents and packs them. It imports no SQL, because worker processes use it."""

import gzip
import hashlib
from typing import NamedTuple, Self

CASE = "case.json"


def result_name(lang: str) -> str:
    return f"result.{lang}.json"


def report_name(lang: str) -> str:
    return f"report.{lang}.pdf"


class StoredDocument(NamedTuple):
    """A stored document is a case, a result or a report, in the form in which the database holds it."""

    name: str
    stored: bytes
    """JSON is gzipped, and a PDF is kept as it is."""
    digest: str
    """This is the SHA-256 of the unpacked bytes."""

    @classmethod
    def of(cls, name: str, content: bytes) -> Self:
        stored = gzip.compress(content, compresslevel=3, mtime=0) if name.endswith(".json") else content
        return cls(name, stored, hashlib.sha256(content).hexdigest())


def unpacked(name: str, stored: bytes) -> bytes:
    return gzip.decompress(stored) if name.endswith(".json") else bytes(stored)
