"""`hazbound substances` shows the table of substances."""

import click

from hazbound import CaseError
from hazbound.errors import Fault, quoted
from hazbound.inputs.units import unit_text
from hazbound.notation import format_number
from hazbound.text import Text, _, say
from hazbound_service import terminal
from hazbound_service.formats.catalogue import SourcedValueJson, SubstanceJson
from hazbound_service.tables import list_substances

_COLUMNS = {
    "molar_mass": _("M, kg/kmol"),
    "lfl": _("LFL, %"),
    "heat_of_combustion": _("Q, MJ/kg"),
    "flash_point": _("Flash point, °C"),
}


@click.command("substances")
@click.argument("words", metavar="[NAME]", nargs=-1)
@terminal.json_option
@terminal.lang_option
def command(words: tuple[str, ...], as_json: bool, lang: str) -> None:
    """List the substances that a case can name, or show those that match NAME with their sources."""
    name = " ".join(words)
    with terminal.refusing_bad_input(lang, as_json):
        listing = list_substances(name, lang)
        if not listing["substances"]:
            raise CaseError([Fault("", _not_found(name, listing["suggestions"]))])
    found = listing["substances"]
    if as_json:
        terminal.print_json(listing)
    elif len(found) > 1 and name.casefold() not in map(str.casefold, found[0]["names"]):
        _print_table(found, lang)
    else:
        _print_substance(found[0], lang)
        if others := [other["name"] for other in found[1:]]:
            click.echo("\n" + say(_("See also: {names}", names="; ".join(others)), lang))


def _not_found(name: str, suggestions: list[str]) -> Text:
    if not suggestions:
        return _("The table has no substance “{name}”.", name=quoted(name))
    return _("Unknown substance “{name}”. Did you mean: {names}?", name=quoted(name), names="; ".join(suggestions))


def _print_table(found: list[SubstanceJson], lang: str) -> None:
    rows = [say([_("Substance"), _("Physical state"), *_COLUMNS.values()], lang)]
    for entry in found:
        known = entry["properties"]
        figures = [_number(known[name]["value"], lang) if name in known else "–" for name in _COLUMNS]
        rows.append([entry["name"], entry["state_label"], *figures])
    head, *body = terminal.aligned(rows, numbers_from=2)
    click.secho(head, bold=True)
    click.echo("\n".join(body))
    click.echo("\n" + say(_("For all properties and their sources: hazbound substances NAME"), lang))


def _print_substance(entry: SubstanceJson, lang: str) -> None:
    click.secho(f"{entry['name']} ({entry['state_label']})", bold=True)
    names = list(entry["names"])
    if entry["cas"]:
        names.append(f"CAS {entry['cas']}")
    click.echo("; ".join(names) + "\n")
    footnotes: dict[str, int] = {}

    def cited(figure: SourcedValueJson) -> str:
        footnote = footnotes.setdefault(figure["source"], len(footnotes) + 1)
        return f"{_number(figure['value'], lang)} [{footnote}]"

    rows = []
    for known in entry["properties"].values():
        label = f"{known['label']}, {say(unit_text(known['unit']), lang)}" if known["unit"] else known["label"]
        used, others = cited(known), "; ".join(map(cited, known["others"]))
        rows.append([label, used, others and say(_("other sources: {figures}", figures=others), lang)])
    click.echo("\n".join(f"  {line}" for line in terminal.aligned(rows)) + "\n")
    click.echo("\n".join(f"[{number}] {source}" for source, number in footnotes.items()))


def _number(value: float, lang: str) -> str:
    return format_number(value, lang, digits=8)
