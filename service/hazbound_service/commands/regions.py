"""`hazbound regions` maps the region of questionable decisions."""

from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO, Literal

import click

from hazbound.formats.blocks import BlockJson
from hazbound.formats.regions import RegionsJson
from hazbound.text import _
from hazbound_service import terminal

_folder = click.Path(file_okay=False, writable=True, path_type=Path)


@click.command("regions")
@click.argument("file", type=click.File("rb"))
@terminal.json_option
@click.option("--pdf", type=terminal.output_path, metavar="OUT", help="Write the shares and pictures to this file.")
@click.option("--png", type=_folder, metavar="DIR", help="Write each picture into this folder, as PNG.")
@click.option("--svg", type=_folder, metavar="DIR", help="Write each picture into this folder, as SVG.")
@terminal.lang_option
def command(file: BinaryIO, as_json: bool, pdf: Path | None, png: Path | None, svg: Path | None, lang: str) -> None:
    """Map the region of questionable decisions.

    FILE, or standard input if it is -, holds a case and the axes to move its inputs along:

    \b
      {"case": {...},
       "axes": [{"input": "lfl", "min": 0.8, "max": 40, "delta": 0.8}]}
    """
    from hazbound.regions import map_regions

    with terminal.refusing_bad_input(lang, as_json), terminal.progress_bar(lang):
        needs_pictures = bool(as_json or pdf or png or svg)
        result = map_regions(terminal.read_document(file), draw=needs_pictures).to_dict(lang)
    written = [*_write_pictures(result, png, "png", file), *_write_pictures(result, svg, "svg", file)]
    if pdf:
        from hazbound_reports.regions import render_regions

        terminal.write_file(pdf, render_regions(result), file)
        written.append(pdf)
    if as_json:
        terminal.print_json(result)
    else:
        click.echo("\n".join(_regions_lines(result, written)))


def _write_pictures(
    result: RegionsJson, folder: Path | None, format: Literal["png", "svg"], source: BinaryIO
) -> Iterator[Path]:
    if folder is None:
        return
    from hazbound_reports.figures import render_figure

    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        terminal.exit_refusing(f"Cannot write {folder}: {error.strerror}")
    # The first section has the tables, and the others have the pictures.
    pictures = [block for section in result["sections"][1:] for block in section["blocks"]]
    for block in pictures:
        path = folder / f"{block['kind']}.{format}"
        terminal.write_file(path, render_figure(block, result["language"], format), source)
        yield path


def _regions_lines(result: RegionsJson, written: list[Path]) -> Iterator[str]:
    lang, ruleset = result["language"], result["ruleset"]
    axes, shares, note = result["sections"][0]["blocks"]
    yield terminal.wrapped(" · ".join(filter(None, [result["name"], f"{ruleset['title']} ({ruleset['id']})"])))
    yield from _table_lines(shares)
    yield from _table_lines(axes)
    assert "text" in note
    yield from ["", terminal.wrapped(note["text"])]
    if result["warnings"]:
        yield from ["", click.style(_("Warnings").say(lang), bold=True)]
        yield from (terminal.wrapped(warning, "  - ") for warning in result["warnings"])
    if written:
        yield from ["", _("Written: {paths}", paths=", ".join(map(str, written))).say(lang)]


def _table_lines(table: BlockJson) -> list[str]:
    assert "rows" in table
    rows = [table["columns"], *([str(cell) for cell in row] for row in table["rows"])]
    return ["", click.style(table["title"], bold=True), *(f"  {line}" for line in terminal.aligned(rows))]
