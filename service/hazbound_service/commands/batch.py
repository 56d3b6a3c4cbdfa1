"""`hazbound batch` checks a register."""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

import click

from hazbound.errors import quoted
from hazbound.registry import find_ruleset
from hazbound.text import _, say
from hazbound_service import registers, terminal
from hazbound_service.formats.batches import OverviewJson, OverviewRowJson
from hazbound_service.registers.overview import BY_URGENCY, STATES, first_sentences, questions_of, state_of, tally
from hazbound_service.settings import usable_cores

_MOST_ROWS = 40


@click.command("batch")
@click.argument("file", type=click.File("rb"), required=False)
@click.option("--ruleset", required=True, metavar="ID", help="The rule set to check every row against.")
@terminal.json_option
@click.option("--out", type=terminal.output_path, metavar="OUT", help="Write the verdicts as .xlsx, .pdf or .json.")
@terminal.lang_option
@click.option("--sheet", metavar="NAME", help="The sheet to read, if the workbook has several registers.")
@click.option(
    "--template", type=terminal.output_path, metavar="OUT", help="Write a register to fill in: .xlsx or .csv."
)
@click.option(
    "--fail-on",
    multiple=True,
    metavar="NAMES",
    help="Exit 1 if a row is refused, has one of these statuses or may have these outcomes: --fail-on refused,A",
)
@click.option("--workers", type=click.IntRange(1, 60), help="Processes to use; by default one a core, up to 8.")
def command(
    file: BinaryIO | None,
    ruleset: str,
    as_json: bool,
    out: Path | None,
    lang: str,
    sheet: str | None,
    template: Path | None,
    fail_on: tuple[str, ...],
    workers: int | None,
) -> None:
    """Check every installation in a CSV or XLSX register, or in standard input if FILE is -."""
    if (file is None) == (template is None):
        raise click.UsageError("Give either FILE or --template.")
    with terminal.refusing_bad_input(lang, as_json):
        if template:
            _write_template(template, ruleset, lang)
            return
        assert file is not None
        write = registers.OUTPUTS[_format_of(out, tuple(registers.OUTPUTS), "--out")] if out else None
        failing = set(terminal.fail_on_names(fail_on))
        known = dict.fromkeys([*STATES, *find_ruleset(ruleset).outcomes])
        terminal.require_known_to_fail_on(sorted(failing), list(known))
        data = file.read(registers.MAX_BYTES + 1)
        # Standard input has the name <stdin>.
        name = Path(str(getattr(file, "name", ""))).name.strip("<>")
        with terminal.progress_bar(lang):
            batch = registers.check_register(
                data, ruleset, lang=lang, name=name, sheet=sheet, workers=workers or usable_cores()
            )
    if out and write:
        terminal.write_file(out, write(batch), file)
    overview = batch.overview()
    if as_json:
        sys.stdout.buffer.writelines(batch.json_chunks())
    else:
        click.echo("\n".join(_lines(overview)))
    if overview["summary"]["refused"] == overview["summary"]["installations"]:
        terminal.exit_refusing(say(_("No installation could be checked."), lang))
    if failing and any(_fails(row, failing) for row in overview["rows"]):
        raise SystemExit(1)


def _write_template(path: Path, ruleset: str, lang: str) -> None:
    form = _format_of(path, ("xlsx", "csv"), "--template")
    if path.is_file():
        terminal.exit_refusing(f"{path} exists, and may be a register that is filled in. Choose another name.")
    terminal.write_file(path, registers.template(ruleset, lang, form))


def _fails(row: OverviewRowJson, failing: set[str]) -> bool:
    possible = row["verdict"]["possible"] if "verdict" in row else []
    # A script that relies on the exit code must not pass a row in which nothing was judged.
    return any(name in failing or name == "not_assessed" for name in (state_of(row), *possible))


def _format_of(path: Path, formats: tuple[str, ...], option: str) -> str:
    suffix = path.suffix.lower().removeprefix(".")
    if suffix not in formats:
        raise click.BadParameter(f"The name must end in one of: .{', .'.join(formats)}.", param_hint=option)
    if not path.parent.is_dir():
        raise click.BadParameter(f"There is no folder {path.parent}.", param_hint=option)
    return suffix


def _lines(overview: OverviewJson) -> Iterator[str]:
    """Yield the lines to print. A long register shows only the rows that most need attention."""
    lang, rows = overview["language"], overview["rows"]
    shown = rows if len(rows) <= _MOST_ROWS else sorted(rows, key=_urgency)[:_MOST_ROWS]
    width = max(len(quoted(row["id"])) for row in shown)
    for row in shown:
        headline = row["verdict"]["headline"] if "verdict" in row else STATES["refused"].say(lang)
        yield f"{quoted(row['id']):{width}}  {click.style(headline, fg=terminal.STATE_COLOURS.get(state_of(row)))}"
        asked = say(first_sentences(questions_of(row)), lang)
        messages = [*(error["text"] for error in row.get("errors", ())), *asked, *row["warnings"]]
        yield from (f"{'':{width}}    - {message}" for message in messages)
    if len(shown) < len(rows):
        yield _("and {count} more: see --out or --json", count=len(rows) - len(shown)).say(lang)
    yield ""
    yield from (f"{count:6}  {say(label, lang)}" for label, count in tally(overview))
    if overview["warnings"]:
        yield ""
        yield from overview["warnings"]


def _urgency(row: OverviewRowJson) -> tuple[int, bool]:
    return BY_URGENCY.index(state_of(row)), not row["warnings"]
