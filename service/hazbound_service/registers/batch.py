"""This module checks a register. The checked register is a batch, which can be written in several formats."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from hazbound.progress import report_progress
from hazbound.registry import find_ruleset
from hazbound.text import LANGUAGES, _, say
from hazbound.version import VERSION
from hazbound_reports.unstated import standing
from hazbound_service.formats.batches import BatchHeadJson, BatchSummaryJson, OverviewJson
from hazbound_service.registers import grid
from hazbound_service.registers.csv_file import read_csv
from hazbound_service.registers.header import header_score, table_of
from hazbound_service.registers.installations import Register
from hazbound_service.registers.layout import RegisterLayout, layout_of
from hazbound_service.registers.overview import state_of
from hazbound_service.registers.rows import CHUNK, CheckedRow, checked_chunks, encoded

_ZIP_START = b"PK\x03\x04"
_OLE_START = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Batch:
    """A batch is a checked register."""

    head: BatchHeadJson
    rows: Sequence[CheckedRow]

    def overview(self) -> OverviewJson:
        """Return each installation's verdict, indicators and messages, without the rest of its result."""
        return {**self.head, "rows": [row.brief for row in self.rows]}

    def case(self, index: int) -> dict[str, Any]:
        """Return an installation as `hazbound.check` takes it."""
        return dict(json.loads(self.rows[index].case))

    def json_chunks(self) -> Iterator[bytes]:
        """Yield the parts of the whole `BatchJson`, with one installation on each line."""
        yield encoded(self.head).removesuffix(b"}") + b', "rows": [\n'
        for index, row in enumerate(self.rows):
            yield (b",\n" if index else b"") + row.as_json()
        yield b"\n]}\n"

    def to_json(self) -> bytes:
        return b"".join(self.json_chunks())

    def to_workbook(self) -> bytes:
        from hazbound_service.registers.workbook import verdicts_workbook

        return verdicts_workbook(self.overview())

    def to_pdf(self) -> bytes:
        from hazbound_service.registers.summary import summary_pdf

        return summary_pdf(self.overview())


def check_register(
    data: bytes, ruleset: str, *, lang: str = "en", name: str = "", sheet: str | None = None, workers: int = 1
) -> Batch:
    """Check a CSV or XLSX file. A bad row is reported in its place; a bad file or header raises `CaseError`."""
    if lang not in LANGUAGES:
        raise ValueError(f"lang must be one of {', '.join(LANGUAGES)}, not {lang!r}")
    layout = layout_of(find_ruleset(ruleset))
    report_progress(_("Reading the register"), 0)
    cells = _sheet_of(data, layout, sheet)
    table = table_of(cells, layout)
    if len(table.lines) > grid.MAX_ROWS:
        raise grid.too_many_rows()
    register = Register(table, cells.delimiter)
    if not len(register):
        raise grid.refusal(_("The register has a header, but no rows."))
    workers = min(workers, len(register) // CHUNK)
    done: dict[int, CheckedRow] = {}
    for chunk in checked_chunks(register, lang, workers):
        done |= chunk
        report_progress(_("Checking installations"), len(done) / len(register))
    rows = [done[index] for index in range(len(register))]
    head: BatchHeadJson = {
        "ruleset": layout.ruleset.summary(lang),
        "name": name,
        "digest": "sha256:" + hashlib.sha256(data).hexdigest(),
        "hazbound": VERSION,
        "language": lang,
        "summary": _counts(rows, list(layout.ruleset.outcomes)),
        "warnings": say(table.notes, lang),
    }
    return Batch(head, rows)


def _sheet_of(data: bytes, layout: RegisterLayout, wanted: str | None) -> grid.SheetContent:
    if len(data) > grid.MAX_BYTES:
        raise grid.refusal(_("The file is larger than {limit} MiB. Split it.", limit=grid.MAX_BYTES // grid.MIB))
    if data.startswith(_OLE_START):
        raise grid.unreadable(_("This is an old .xls workbook, or it has a password. Save it as XLSX without one."))
    if data.startswith(_ZIP_START):
        from hazbound_service.registers.xlsx_file import read_xlsx

        return read_xlsx(data, partial(header_score, layout), wanted)
    return read_csv(data, partial(header_score, layout))


def _counts(rows: Sequence[CheckedRow], outcomes: list[str]) -> BatchSummaryJson:
    states = Counter(state_of(row.brief) for row in rows)
    verdicts = [row.brief["verdict"] for row in rows if "verdict" in row.brief]
    certain = Counter(verdict["nominal"] for verdict in verdicts if standing(verdict) == "certain")
    return {
        "installations": len(rows),
        "certain": states["certain"],
        "questionable": states["questionable"],
        "unresolved": states["unresolved"],
        "not_assessed": states["not_assessed"],
        "refused": states["refused"],
        "outcomes": {name: certain[name] for name in outcomes},
        "depend_on_readings": sum(1 for verdict in verdicts if verdict["depends_on_readings"]),
        "depend_on_assumptions": sum(1 for verdict in verdicts if verdict.get("depends_on_assumptions")),
    }
