"""`hazbound check`."""

import json
from pathlib import Path
from typing import Any, BinaryIO

import click

from hazbound import check
from hazbound.errors import with_suggestion
from hazbound.results.verdict import STATUS_LABELS
from hazbound.text import Text
from hazbound_service import terminal
from hazbound_service.summary import summary


@click.command("check")
@click.argument("file", type=click.File("rb"))
@terminal.json_option
@click.option("--pdf", type=terminal.output_path, metavar="OUT", help="Write the report to this file.")
@click.option("--geojson", type=terminal.output_path, metavar="OUT", help="Write the result's map to this file.")
@terminal.lang_option
@click.option(
    "--fail-on",
    multiple=True,
    metavar="NAMES",
    help="Exit 1 on these statuses, or if these outcomes are possible: --fail-on questionable,A. "
    "With any of them, a case that is not assessed also exits 1.",
)
@click.option("--advice/--no-advice", default=True, help="Say what would settle the verdict, or what margin it has.")
@click.option("--limit", metavar="INPUT", help="Find the design limit of an input, such as sources.0.volume.")
@click.option("--keep", metavar="OUTCOME", help="The outcome that --limit must keep certain.")
def command(
    file: BinaryIO,
    as_json: bool,
    pdf: Path | None,
    geojson: Path | None,
    lang: str,
    fail_on: tuple[str, ...],
    advice: bool,
    limit: str | None,
    keep: str | None,
) -> None:
    """Check the case in FILE, or in standard input if FILE is -."""
    if keep and not limit:
        raise click.UsageError("--keep needs --limit.")
    with terminal.refusing_bad_input(lang, as_json), terminal.progress_bar(lang):
        case = terminal.read_document(file)
        if limit and isinstance(case, dict):
            case["design_limit"] = {"input": limit} | ({"outcome": keep} if keep else {})
        result: dict[str, Any] = dict(check(case, advice=advice).to_dict(lang))
    failing = _failing_names(fail_on, result)
    if geojson:
        terminal.write_file(geojson, _map_of(result), file)
    if pdf:
        from hazbound_reports.report import render_report

        terminal.write_file(pdf, render_report(result), file)
    if as_json:
        terminal.print_json(result)
    else:
        click.echo(summary(result, pdf))
    # A gate must not pass a case in which nothing was judged.
    if failing and not result["verdict"]["assessed"]:
        raise SystemExit(1)
    if failing & {result["verdict"]["status"], *result["verdict"]["possible"]}:
        raise SystemExit(1)


def _failing_names(options: tuple[str, ...], result: dict[str, Any]) -> set[str]:
    """A misspelt name is refused, because it would otherwise pass every case."""
    names = [name.strip() for option in options for name in option.split(",")]
    known = [*STATUS_LABELS, *result["ruleset"]["outcomes"]]
    for name in names:
        if name not in known:
            message = Text(f"“{name}” is not one of: {', '.join(known)}.")
            raise click.BadParameter(with_suggestion(message, name, known), param_hint="--fail-on")
    return set(names)


def _map_of(result: dict[str, Any]) -> bytes:
    maps = [detail["geojson"] for detail in result["details"].values() if "geojson" in detail]
    if not maps:
        terminal.refuse("--geojson: this result has no map.")
    return json.dumps(maps[0], ensure_ascii=False).encode()
