"""What the register page asks of worker processes."""

from typing import Any, NamedTuple

from hazbound.errors import Fault
from hazbound_service.registers import OUTPUTS, Batch, check_register
from hazbound_service.registers.overview import state_of
from hazbound_service.web.form.draft import damaged
from hazbound_service.web.work import faults_in


class Upload(NamedTuple):
    name: str
    content: bytes
    ruleset: str
    sheet: str | None

    def checked(self, lang: str = "en") -> Batch:
        return check_register(self.content, self.ruleset, lang=lang, name=self.name, sheet=self.sheet)


def overview(upload: Upload, lang: str, most: int) -> dict[str, Any]:
    """Of more than `most` rows, those that need attention come first."""
    whole = upload.checked(lang).overview()
    rows: list[Any] = [row | {"index": index} for index, row in enumerate(whole["rows"])]
    if len(rows) > most:
        rows.sort(key=lambda row: ("verdict" in row, state_of(row) == "certain"))
    return {**whole, "rows": rows[:most]}


def output(upload: Upload, lang: str, format: str) -> bytes:
    return OUTPUTS[format](upload.checked(lang))


def case(upload: Upload, index: str, lang: str) -> tuple[dict[str, Any], list[Fault], dict[str, Any]]:
    """Give one installation's case, its faults, and its verdict, which is empty if it was refused."""
    batch = upload.checked(lang)
    try:
        found = batch.case(int(index))
    except (ValueError, IndexError):
        raise damaged() from None
    return found, faults_in(found), dict(batch.rows[int(index)].brief.get("verdict", {}))
