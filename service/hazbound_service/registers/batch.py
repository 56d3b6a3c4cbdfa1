"""A checked register, and the forms in which it is given back."""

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
from hazbound_service.registers import grid
from hazbound_service.registers.csv_file import read_csv
from hazbound_service.registers.header import header_score, table_of
from hazbound_service.registers.installations import Register
from hazbound_service.registers.layout import Layout, layout_of
from hazbound_service.registers.overview import STATES
from hazbound_service.registers.rows import CHUNK, Row, checked, encoded

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Batch:
    head: dict[str, Any]
    rows: Sequence[Row]

    def overview(self) -> dict[str, Any]:
        """Each installation's verdict, indicators and messages, without the rest of its result."""
        return self.head | {"rows": [row.brief for row in self.rows]}

    def case(self, index: int) -> dict[str, Any]:
        """An installation as `hazbound.check` takes it."""
        return dict(json.loads(self.rows[index].case))

    def json_chunks(self) -> Iterator[bytes]:
        """The whole JSON document, an installation to a line."""
        yield encoded(self.head)[:-1] + b', "rows": [\n'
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
    done: dict[int, Row] = {}
    for chunk in checked(register, lang, min(workers, len(register) // CHUNK)):
        done |= chunk
        report_progress(_("Checking installations"), len(done) / len(register))
    rows = [done[index] for index in range(len(register))]
    head = {
        "ruleset": layout.ruleset.summary(lang),
        "name": name,
        "digest": "sha256:" + hashlib.sha256(data).hexdigest(),
        "hazbound": VERSION,
        "language": lang,
        "summary": _counts(rows, list(layout.ruleset.outcomes)),
        "warnings": say(table.notes, lang),
    }
    return Batch(head, rows)


def _sheet_of(data: bytes, layout: Layout, wanted: str | None) -> grid.Sheet:
    if len(data) > grid.MAX_BYTES:
        raise grid.refusal(_("The file is larger than {limit} MiB. Split it.", limit=grid.MAX_BYTES // 2**20))
    if data.startswith(_OLE):
        raise grid.unreadable(_("This is an old .xls workbook, or it has a password. Save it as XLSX without one."))
    if data.startswith(_ZIP):
        from hazbound_service.registers.xlsx_file import read_xlsx

        return read_xlsx(data, partial(header_score, layout), wanted)
    return read_csv(data, partial(header_score, layout))


def _counts(rows: Sequence[Row], outcomes: list[str]) -> dict[str, Any]:
    """`outcomes` counts certain verdicts only: a questionable one belongs to no outcome."""
    verdicts = [row.brief.get("verdict", {"status": "refused"}) for row in rows]
    states = Counter(map(standing, verdicts))
    certain = Counter(verdict["nominal"] for verdict in verdicts if standing(verdict) == "certain")
    return {
        "installations": len(rows),
        **{state: states[state] for state in STATES},
        "outcomes": {name: certain[name] for name in outcomes},
        "depend_on_readings": sum(bool(verdict.get("depends_on_readings")) for verdict in verdicts),
        "depend_on_assumptions": sum(bool(verdict.get("depends_on_assumptions")) for verdict in verdicts),
    }
