"""An empty register for a rule set, with its example filled in."""

import csv
import io
import json
from collections.abc import Mapping
from typing import Any

from hazbound.inputs.units import unit_text
from hazbound.registry import find_ruleset
from hazbound.text import Text, _, say
from hazbound_service.registers.grid import column_letter
from hazbound_service.registers.layout import NUMBERED, NUMERIC, Layout, Leaf, layout_of
from hazbound_service.registers.overview import with_unit
from hazbound_service.registers.words import GUIDE_SHEET

_EXAMPLE_ID = _("example")
_MOST_COLUMNS, _FIRST_FIELDS = 20, 6
_ROWS_WITH_LISTS = 2000
_LONGEST_LIST = 255
"""Characters in a drop-down list, in Excel."""


def template(ruleset: str, lang: str = "en", format: str = "xlsx") -> bytes:
    """As `xlsx` or `csv`. Raises `CaseError` if the rule set's cases do not fit in rows."""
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
    # Without the mark, Excel takes the file for a code page.
    return text.getvalue().encode("utf-8-sig")


def _offered(layout: Layout) -> list[Leaf]:
    """The name first, then what a row needs, then the rest in the schema's order."""
    by_name: dict[tuple[bool, str], Leaf] = {}
    for leaf in layout.leaves.values():
        by_name.setdefault((leaf.per_row, leaf.name), leaf)
    leaves = [leaf for leaf in by_name.values() if leaf.path != ("ruleset",)]

    def place(leaf: Leaf) -> int:
        first = leaf.path in (("name",), ("id",)) or leaf is layout.key
        return 0 if first else 1 if leaf.required and leaf.kind not in NUMERIC else 2 if len(leaf.path) == 1 else 3

    return sorted(leaves, key=place)


def _title(layout: Layout, leaf: Leaf, lang: str) -> str:
    """The label, unless it would also fit another field."""
    label = say(leaf.label, lang)
    clear = NUMBERED in leaf.path or {found.name for found in layout.find(label)} == {leaf.name}
    name = f"{layout.list_name}.id" if leaf.path == ("id",) else leaf.name
    return with_unit(label if clear else name, leaf.unit).say(lang)


def _typed(leaf: Leaf, value: Any, lang: str) -> str:
    """The example's value for one column, as a person would type it."""
    for depth, part in enumerate(leaf.path, start=1):
        if isinstance(value, str) and leaf.shorthand and depth == len(leaf.path):
            break
        if part == NUMBERED:
            value = value[0] if isinstance(value, list) and value else None
        else:
            value = value.get(part) if isinstance(value, Mapping) else None
    if value is None or isinstance(value, bool):
        return "" if value is None else say(_("yes") if value else _("no"), lang)
    if isinstance(value, str):
        return str(say(_options(leaf).get(value, value), lang))
    return json.dumps(value, ensure_ascii=False)


def _options(leaf: Leaf) -> Mapping[str, str]:
    return {"yes": _("yes"), "no": _("no")} if leaf.kind == "flag" else leaf.labels


def _workbook(layout: Layout, shown: list[Leaf], rows: list[list[str]], lang: str) -> bytes:
    from openpyxl.worksheet.datavalidation import DataValidation

    from hazbound_service.registers.sheets import Book

    book = Book(lang)
    # As text, so that a spreadsheet turns nothing that is typed into a date.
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
        hints = [leaf.schema.get("description"), Text.join(_options(leaf).values(), " / ")]
        if leaf.schema.get("x-open"):
            hints.append(_("If left empty, it is open: the verdict must hold for all that it can be."))
        elif leaf.kind in NUMERIC and "default" in leaf.schema:
            hints.append(_("If empty: {value}.", value=float(leaf.schema["default"])))
        about = [
            _title(layout, leaf, lang),
            leaf.name,
            unit_text(leaf.unit),
            applies,
            Text.join(filter(None, hints), " "),
        ]
        book.add(guide, about, wrapped=True)
    return book.to_bytes()
