"""`hazbound check` checks one case."""

import json
from pathlib import Path
from typing import BinaryIO

import click

from hazbound import check
from hazbound.formats.result import ResultJson, VerdictJson
from hazbound.results.verdict import STATUS_LABELS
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
        result = check(case, advice=advice).to_dict(lang)
    failing = terminal.fail_on_names(fail_on)
    terminal.require_known_to_fail_on(failing, [*STATUS_LABELS, *result["ruleset"]["outcomes"]])
    if geojson:
        terminal.write_file(geojson, _map_of(result), file)
    if pdf:
        from hazbound_reports.report import render_report

        terminal.write_file(pdf, render_report(result), file)
    if as_json:
        terminal.print_json(result)
    else:
        click.echo(summary(result, pdf))
    if failing and _fails(result["verdict"], failing):
        raise SystemExit(1)


def _fails(verdict: VerdictJson, failing: list[str]) -> bool:
    # A script that relies on the exit code must not pass a case in which nothing was judged.
    if not verdict["assessed"]:
        return True
    return any(name in failing for name in (verdict["status"], *verdict["possible"]))


def _map_of(result: ResultJson) -> bytes:
    maps = [detail["geojson"] for detail in result["details"].values() if "geojson" in detail]
    if not maps:
        terminal.exit_refusing("--geojson: this result has no map.")
    return json.dumps(maps[0], ensure_ascii=False).encode()
