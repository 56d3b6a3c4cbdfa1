"""A template is a register to fill in. It starts with the rule set's example."""

import csv
import io
import json
from collections.abc import Mapping
from typing import TYPE_CHECKING

from hazbound.inputs.units import unit_text
from hazbound.registry import find_ruleset
from hazbound.text import Text, _, say
from hazbound_service.registers.grid import column_letter
from hazbound_service.registers.layout import NUMBERED, NUMERIC, RegisterLayout, SchemaLeaf, layout_of
from hazbound_service.registers.overview import title_with_unit
from hazbound_service.registers.words import GUIDE_SHEET

if TYPE_CHECKING:
    from hazbound_service.registers.sheets import Book

_EXAMPLE_ID = _("example")
_MOST_COLUMNS = 20
_FIRST_FIELDS = 6
"""If there are too many columns, only so many of the first fields are shown beside the required ones."""
_ROWS_WITH_LISTS = 2000
_LONGEST_LIST = 255
"""Excel allows so many characters in a drop-down list."""


def template(ruleset: str, lang: str = "en", format: str = "xlsx") -> bytes:
    """Return the template as `xlsx` or `csv`. Raise `CaseError` if the rule set's cases do not fit in rows."""
    if format not in ("xlsx", "csv"):
        raise ValueError(f"format must be xlsx or csv, not {format!r}")
    layout = layout_of(find_ruleset(ruleset))
    example = layout.ruleset.example
    items = example[layout.list_name] if layout.list_name else [{}]
    leaves = _offered(layout)
    cells = {leaf: [_typed(leaf, item if leaf.per_row else example, lang) for item in items] for leaf in leaves}
    # Nested fields, and the later ones of a large rule set, would make the sheet too wide to use. The guide has all.
    plain = [leaf for leaf in leaves if len(leaf.path) == 1 or leaf.required]
    usual = [leaf for leaf in plain if len(plain) <= _MOST_COLUMNS or leaf.required or leaf.place < _FIRST_FIELDS]
    shown = [leaf for leaf in leaves if leaf in usual or any(cells[leaf])]
    header = ["id", *(_title(layout, leaf, lang) for leaf in shown)]
    rows = [[say(_EXAMPLE_ID, lang), *(cells[leaf][index] for leaf in shown)] for index in range(len(items))]
    if format == "xlsx":
        return _workbook(layout, shown, [header, *rows], lang)
    text = io.StringIO()
    csv.writer(text, delimiter="," if lang == "en" else ";").writerows([header, *rows])
    # Without the byte order mark, Excel takes the file for a code page.
    return text.getvalue().encode("utf-8-sig")


def _offered(layout: RegisterLayout) -> list[SchemaLeaf]:
    """Return the fields that a template can have, in the order of its columns."""
    by_name: dict[tuple[bool, str], SchemaLeaf] = {}
    for leaf in layout.leaves.values():
        by_name.setdefault((leaf.per_row, leaf.name), leaf)
    leaves = [leaf for leaf in by_name.values() if leaf.path != ("ruleset",)]
    return sorted(leaves, key=lambda leaf: _column_group(layout, leaf))


def _column_group(layout: RegisterLayout, leaf: SchemaLeaf) -> int:
    """Put the names and the kind first, then required words and choices, then plain fields, then nested ones."""
    if leaf.path in (("name",), ("id",)) or leaf is layout.key:
        return 0
    if leaf.required and leaf.kind not in NUMERIC:
        return 1
    return 2 if len(leaf.path) == 1 else 3


def _title(layout: RegisterLayout, leaf: SchemaLeaf, lang: str) -> str:
    """Return the label with its unit. If the label would also fit another field, use the field's name."""
    label = say(leaf.label, lang)
    clear = NUMBERED in leaf.path or {found.name for found in layout.find(label)} == {leaf.name}
    name = f"{layout.list_name}.id" if leaf.path == ("id",) else leaf.name
    return title_with_unit(label if clear else name, leaf.unit).say(lang)


def _typed(leaf: SchemaLeaf, value: object, lang: str) -> str:
    """Return the example's value for one column, as a person would type it."""
    for depth, part in enumerate(leaf.path, start=1):
        if isinstance(value, str) and leaf.shorthand and depth == len(leaf.path):
            break
        if part == NUMBERED:
            value = value[0] if isinstance(value, list) and value else None
        else:
            value = value.get(part) if isinstance(value, Mapping) else None
    if value is None:
        return ""
    if isinstance(value, bool):
        return (_("yes") if value else _("no")).say(lang)
    if isinstance(value, str):
        return str(say(_options(leaf).get(value, value), lang))
    return json.dumps(value, ensure_ascii=False)


def _options(leaf: SchemaLeaf) -> Mapping[str, str]:
    return {"yes": _("yes"), "no": _("no")} if leaf.kind == "flag" else leaf.labels


def _workbook(layout: RegisterLayout, shown: list[SchemaLeaf], rows: list[list[str]], lang: str) -> bytes:
    from openpyxl.worksheet.datavalidation import DataValidation

    from hazbound_service.registers.sheets import Book

    book = Book(lang)
    # The cells are formatted as text, so that a spreadsheet never turns what is typed into a date.
    sheet = book.sheet(_("Register"), [(title, 19) for title in rows[0]], number_format="@")
    for row in rows[1:]:
        cells = [book.cell(sheet, text or None) for text in row]
        for cell in cells:
            cell.number_format = "@"
        sheet.append(cells)
    for index, leaf in enumerate(shown, start=1):
        words = say(list(_options(leaf).values()), lang)
        if words and len(",".join(words)) <= _LONGEST_LIST and not {",", '"'} & set("".join(words)):
            cells_of_column = f"{column_letter(index)}2:{column_letter(index)}{_ROWS_WITH_LISTS}"
            choice = DataValidation("list", formula1=f'"{",".join(words)}"', allow_blank=True, sqref=cells_of_column)
            sheet.data_validations.append(choice)
    _add_guide(book, layout, lang)
    return book.to_bytes()


def _add_guide(book: "Book", layout: RegisterLayout, lang: str) -> None:
    columns = [(_("Column"), 44), (_("Field"), 30), (_("Unit"), 12), (_("Applies to"), 30), (_("What to write"), 80)]
    guide, key = book.sheet(GUIDE_SHEET, columns), layout.key
    general = _(
        "Rows with the same id are one installation. Write a quantity as 12, 12 ± 0.5, 12 kg ± 5 % or 10..14. "
        "Delete the example and the columns that you do not need; add any column from this list."
    )
    book.add(guide, ["id", "id", None, None, general], wrapped=True)
    for leaf in _offered(layout):
        kinds = [words for name, words in key.labels.items() if name in leaf.variants] if key else []
        applies = Text.join(kinds) if key and 0 < len(kinds) < len(key.labels) else None
        about = [_title(layout, leaf, lang), leaf.name, unit_text(leaf.unit), applies, _what_to_write(leaf)]
        book.add(guide, about, wrapped=True)


def _what_to_write(leaf: SchemaLeaf) -> Text:
    hints = [leaf.schema.get("description"), Text.join(_options(leaf).values(), " / ")]
    if leaf.schema.get("x-open"):
        hints.append(_("If left empty, it is open: the verdict must hold for all that it can be."))
    elif leaf.kind in NUMERIC and "default" in leaf.schema:
        hints.append(_("If empty: {value}.", value=float(leaf.schema["default"])))
    return Text.join(filter(None, hints), " ")
