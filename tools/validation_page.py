"""Write docs/validation.md from the validation suite: python tools/validation_page.py"""

import sys
from pathlib import Path

from hazbound.notation import format_number

ROOT = Path(__file__).resolve().parents[1]
PAGE = ROOT / "docs" / "validation.md"
OPENING = """\
# Validation

This page compares published figures with the values that Hazbound computes. Where the two differ because the source is
wrong, the figure is listed as a misprint, and a separate calculation confirms Hazbound's value. No constant was
adjusted to match a published figure.

The figures are kept in `tests/validation/sources`, and `make test` checks them. `python tools/validation_page.py`
writes this page from them. Agreement with a publication shows that the formulas were entered correctly. For the tests
of the bounds and the verdict, see [the method](method.md#how-it-is-tested).
"""


def page() -> str:
    from validation.published import sources

    lines = [OPENING]
    for source in sources():
        lines += [f"## {source.TITLE}", "", source.NOTE.strip(), ""]
        agreeing = [figure for figure in source.FIGURES if figure.right is None]
        misprints = [figure for figure in source.FIGURES if figure.right is not None]
        lines += _table(["Place", "Figure", "Published", "Hazbound", "Note"], agreeing)
        lines += _table(["Misprint", "Figure", "Printed", "Hazbound", "Cause"], misprints)
    return "\n".join(lines)


def _table(heading: list[str], figures: list) -> list[str]:
    rows = [
        [f.place, f.what, format_number(f.printed, digits=7), format_number(f.ours(), digits=4), f.why] for f in figures
    ]
    if rows and not any(row[-1] for row in rows):
        heading, rows = heading[:-1], [row[:-1] for row in rows]
    table = [heading, ["---"] * len(heading), *rows]
    return [*("| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |" for row in table), ""] if rows else []


if __name__ == "__main__":
    sys.path.insert(0, str(ROOT / "tests"))
    PAGE.write_text(page(), encoding="utf-8")
