"""`hazbound rulesets` describes the installed rule sets."""

import textwrap
from typing import Literal

import click

from hazbound.text import _, say
from hazbound_service import terminal
from hazbound_service.catalogue import describe_ruleset, list_rulesets
from hazbound_service.formats.catalogue import RuleSetJson, RuleSetListJson

_TEXT_WIDTH = 100


@click.command("rulesets")
@click.argument("name", metavar="[ID]", required=False)
@terminal.json_option
@click.option("--example", "part", flag_value="example", help="Print only its example, a case to start from.")
@click.option("--schema", "part", flag_value="schema", help="Print only the JSON Schema of its cases.")
@terminal.lang_option
def command(name: str | None, as_json: bool, part: Literal["example", "schema"] | None, lang: str) -> None:
    """List the installed rule sets, or describe the one named ID."""
    if name is None:
        if part:
            raise click.UsageError(f"--{part} needs the ID of a rule set.")
        with terminal.refusing_bad_input(lang, as_json):
            listing = list_rulesets(lang)
        if as_json:
            terminal.print_json(listing)
        else:
            _print_listing(listing)
        return
    with terminal.refusing_bad_input(lang, as_json):
        ruleset = describe_ruleset(name, lang)
    if part:
        terminal.print_json(ruleset[part])
    elif as_json:
        terminal.print_json(ruleset)
    else:
        _print_description(ruleset, lang)


def _print_listing(listing: RuleSetListJson) -> None:
    width = max((len(ruleset["id"]) for ruleset in listing["rulesets"]), default=0)
    for ruleset in listing["rulesets"]:
        click.echo(f"{ruleset['id']:<{width}}  v{ruleset['version']}  {ruleset['title']}")
    for broken in listing["broken"]:
        click.echo(broken["reason"], err=True)


def _print_description(ruleset: RuleSetJson, lang: str) -> None:
    outcomes = [f"{name}: {_joined(each['label'], each['meaning'])}" for name, each in ruleset["outcomes"].items()]
    parts = {
        _("Outcomes"): outcomes,
        _("Documents"): [_joined(source["name"], source["title"]) for source in ruleset["sources"]],
        _("Inputs"): [f"{name}: {field.get('title', '')}" for name, field in ruleset["schema"]["properties"].items()],
        _("To start a case"): [f"hazbound rulesets {ruleset['id']} --example > case.json"],
    }
    click.secho(f"{ruleset['id']} v{ruleset['version']}: {ruleset['title']}", bold=True)
    click.echo(textwrap.fill(ruleset["sourcing"], _TEXT_WIDTH))
    for title, lines in parts.items():
        click.secho(f"\n{say(title, lang)}", bold=True)
        for line in lines:
            click.echo(textwrap.fill(line, _TEXT_WIDTH, initial_indent="  ", subsequent_indent="    "))


def _joined(*parts: str) -> str:
    return " — ".join(filter(None, parts))
