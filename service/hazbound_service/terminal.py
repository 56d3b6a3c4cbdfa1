"""The commands share these functions, which read documents, refuse, write files and show progress."""

import json
import os
import shutil
import sys
import textwrap
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO, NoReturn

import click

from hazbound import CaseError
from hazbound.errors import with_suggestion
from hazbound.inputs.document import MAX_BYTES, read_json
from hazbound.progress import listening
from hazbound.text import LANGUAGES, Text, _, say

BAD_INPUT = 2
"""A command exits with this code if it refuses its input."""
STATE_COLOURS = {"questionable": "yellow", "unresolved": "magenta", "not_assessed": "magenta", "refused": "red"}
"""A certain verdict has the terminal's own colour."""

_QUIET_SECONDS = 0.7
_WIDEST_TEXT = 110

lang_option = click.option("--lang", type=click.Choice(LANGUAGES), default="en", help="Language of the output.")
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON for programs.")
output_path = click.Path(dir_okay=False, writable=True, path_type=Path)


def read_document(file: BinaryIO) -> Any:
    return read_json(file.read(MAX_BYTES + 1))


def print_json(value: object) -> None:
    click.echo(json.dumps(value, ensure_ascii=False, indent=2, allow_nan=False))


def wrapped(text: str, bullet: str = "") -> str:
    """Break the text into lines that fit the terminal. `bullet` starts the first line, and indents the others."""
    width = min(shutil.get_terminal_size((100, 24)).columns, _WIDEST_TEXT)
    return textwrap.fill(text, width, initial_indent=bullet, subsequent_indent=" " * len(bullet))


def aligned(rows: Sequence[Sequence[str]], *, numbers_from: int | None = None) -> Iterator[str]:
    """Yield the rows of a table as lines. The columns from `numbers_from` on are aligned to the right.

    >>> list(aligned([["gas", "5"], ["petrol", "120"]], numbers_from=1))
    ['gas       5', 'petrol  120']
    """
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = []
        for index, (cell, width) in enumerate(zip(row, widths, strict=True)):
            is_number = numbers_from is not None and index >= numbers_from
            cells.append(cell.rjust(width) if is_number else cell.ljust(width))
        yield "  ".join(cells).rstrip()


def fail_on_names(options: Iterable[str]) -> list[str]:
    """Return the names that `--fail-on` gives. Each use of the option may give several, with commas between them."""
    return [name.strip() for option in options for name in option.split(",")]


def require_known_to_fail_on(names: Iterable[str], known: Sequence[str]) -> None:
    """Refuse a misspelt name in `--fail-on`, because it would otherwise let every case pass."""
    for name in names:
        if name not in known:
            message = Text(f"“{name}” is not one of: {', '.join(known)}.")
            raise click.BadParameter(with_suggestion(message, name, known), param_hint="--fail-on")


def exit_refusing(message: str) -> NoReturn:
    click.echo(message, err=True)
    raise SystemExit(BAD_INPUT)


@contextmanager
def refusing_bad_input(lang: str, as_json: bool = False) -> Iterator[None]:
    """Turn a `CaseError` into an exit. Its faults go to stderr and, with `--json`, also to stdout for programs."""
    try:
        yield
    except CaseError as error:
        faults = error.to_list(lang)
        if as_json:
            print_json({"errors": faults})
        lines = [f"  {fault['path']}: {fault['cause']}" if fault["path"] else f"  {fault['cause']}" for fault in faults]
        exit_refusing("\n".join([say(_("The input was refused:"), lang), *lines]))


def write_file(path: Path, content: bytes, source: BinaryIO | None = None) -> None:
    """Write the file whole or not at all. Never overwrite the `source` that it was made from."""
    partial = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        read_from = Path(str(getattr(source, "name", "")))
        if path.is_file() and read_from.is_file() and path.samefile(read_from):
            exit_refusing(f"{path} is the input file. Choose another name for the output.")
        if path.exists() and not path.is_file():
            # A device or a pipe cannot be replaced.
            path.write_bytes(content)
            return
        try:
            partial.write_bytes(content)
            partial.replace(path.resolve())
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        exit_refusing(f"Cannot write {path}: {error.strerror}")


@contextmanager
def progress_bar(lang: str) -> Iterator[None]:
    """Show the engine's progress. The bar appears only in a terminal, and only if the work takes some time."""
    started = time.monotonic()
    bar = None

    def show(stage: str, done: float) -> None:
        nonlocal bar
        if bar is None and time.monotonic() - started > _QUIET_SECONDS:
            from tqdm import tqdm

            bar = tqdm(total=100, leave=False, bar_format="{desc} {percentage:3.0f}% |{bar}| {elapsed}")
        if bar is not None:
            bar.set_description_str(say(stage, lang), refresh=False)
            bar.update(100 * done - bar.n)

    try:
        with listening(show if sys.stderr.isatty() else None):
            yield
    finally:
        if bar is not None:
            bar.close()
