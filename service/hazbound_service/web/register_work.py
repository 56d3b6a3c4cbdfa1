"""The register page runs these functions in worker processes."""

from typing import NamedTuple

from hazbound.errors import Fault
from hazbound.formats.result import VerdictJson
from hazbound_service.formats.batches import BatchHeadJson, OverviewRowJson
from hazbound_service.registers import OUTPUTS, Batch, check_register
from hazbound_service.registers.overview import state_of
from hazbound_service.web.form.draft import damaged
from hazbound_service.web.work import faults_in


class Upload(NamedTuple):
    """An upload is a register's file, with the rule set and the worksheet that the user chose."""

    name: str
    content: bytes
    ruleset: str
    sheet: str | None

    def checked(self, lang: str = "en") -> Batch:
        return check_register(self.content, self.ruleset, lang=lang, name=self.name, sheet=self.sheet)


class ShownRow(OverviewRowJson):
    """A shown row keeps its index in the register, because the page may leave rows out or reorder them."""

    index: int


class ShownOverview(BatchHeadJson):
    """This is the part of a register's overview that the page shows."""

    rows: list[ShownRow]


def overview(upload: Upload, lang: str, most: int) -> ShownOverview:
    """Return at most `most` rows. If the register has more, those that need attention come first."""
    batch = upload.checked(lang)
    rows: list[ShownRow] = [{**row, "index": index} for index, row in enumerate(batch.overview()["rows"])]
    if len(rows) > most:
        rows.sort(key=lambda row: ("verdict" in row, state_of(row) == "certain"))
    return {**batch.head, "rows": rows[:most]}


def output(upload: Upload, lang: str, format: str) -> bytes:
    return OUTPUTS[format](upload.checked(lang))


def case(upload: Upload, index: str, lang: str) -> tuple[dict[str, object], list[Fault], VerdictJson | None]:
    """Give one installation's case, its faults, and its verdict, which is None if it was refused."""
    batch = upload.checked(lang)
    try:
        found = batch.case(int(index))
    except (ValueError, IndexError):
        raise damaged() from None
    return found, faults_in(found), batch.rows[int(index)].brief.get("verdict")
