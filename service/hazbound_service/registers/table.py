"""A register's table is its header and the rows under it. Messages name a place in it by row and column."""

from dataclasses import dataclass

from hazbound.errors import quoted
from hazbound.text import Text, _
from hazbound_service.registers.cells import text_of
from hazbound_service.registers.columns import RegisterColumn
from hazbound_service.registers.grid import SheetRow, column_letter
from hazbound_service.registers.layout import RegisterLayout
from hazbound_service.registers.words import fold


@dataclass
class RegisterTable:
    """This is a sheet whose header has been read. The keys of `columns` and `titles` count from 0."""

    layout: RegisterLayout
    id_column: int
    columns: dict[int, RegisterColumn]
    titles: dict[int, str]
    """These include the titles of columns that are not read."""
    header: SheetRow
    lines: list[SheetRow]
    notes: list[Text]

    def title_of(self, index: int) -> str:
        return self.titles.get(index) or column_letter(index)

    def kind_of(self, line: SheetRow) -> str | None:
        """Return the row's kind. Return None if it names no known kind, or if the rule set has no kinds."""
        key = self.layout.key
        for index, column in self.columns.items():
            if key and key in column.leaves and index in line.cells:
                return key.options.get(fold(text_of(line.cells[index])))
        return None


def located(row: int, column: str | None, cause: str) -> Text:
    """Put the row and the column before a message."""
    if column is None:
        return _("Row {row}: {cause}", row=row, cause=cause)
    return _("Row {row}, column “{column}”: {cause}", row=row, column=quoted(column), cause=cause)
