"""`hazbound verify` checks an issued report."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

import click

from hazbound.text import _
from hazbound_service import terminal
from hazbound_service.formats.verifications import VerificationJson
from hazbound_service.settings import SetupError, data_option
from hazbound_service.signing.verification import MAX_PDF_BYTES, verify_report

_MOST_DIFFERENCES = 12


@click.command("verify")
@click.argument("pdf", type=click.File("rb"))
@data_option
@click.option(
    "--trust",
    type=click.File("rb"),
    multiple=True,
    metavar="FILE",
    help="Trust the certificates in this file, instead of those that the data folder has signed with.",
)
@terminal.json_option
@terminal.lang_option
def command(pdf: BinaryIO, data: Path, trust: tuple[BinaryIO, ...], as_json: bool, lang: str) -> None:
    """Check the signature of an issued report, and repeat its calculation. Exits 1 if it does not hold."""
    trusted = [pem for file in trust for pem in _in_file(file)] if trust else _in_store(data)
    with terminal.refusing_bad_input(lang, as_json), terminal.progress_bar(lang):
        answer = verify_report(pdf.read(MAX_PDF_BYTES + 1), trusted).to_dict(lang)
    if as_json:
        terminal.print_json(answer)
    else:
        click.secho(answer["headline"], fg=None if answer["holds"] else "red", bold=True)
        click.echo("\n".join([answer["reason"], *_details(answer, lang)]))
    if not answer["holds"]:
        raise SystemExit(1)


def _in_file(file: BinaryIO) -> list[str]:
    from cryptography.hazmat.primitives.serialization import Encoding

    from hazbound_service.signing.keys import certificates_in

    try:
        return [certificate.public_bytes(Encoding.PEM).decode() for certificate in certificates_in(file.read())]
    except ValueError:
        raise SetupError(f"{file.name} holds no certificate in PEM or DER form.") from None


def _in_store(data: Path) -> list[str]:
    """Return the store's certificates. With no store there are none, but altered or unsigned files are still found."""
    from hazbound_service.store.certificates import trusted_certificates
    from hazbound_service.store.opening import opened

    try:
        with opened(data) as database:
            return trusted_certificates(database)
    except SetupError as error:
        click.echo(f"{error.message}\nNo certificate is trusted: give the issuer's --data or --trust.", err=True)
        return []


def _details(answer: VerificationJson, lang: str) -> Iterator[str]:
    signer, issued = answer["signer"], answer["issued"]
    # Anyone can put any name into a certificate of their own.
    signer_label = _("Signed by") if answer["authentic"] else _("Name in the certificate, unconfirmed")
    facts = {
        _("Installation"): " ".join(issued["name"].split()) if issued and issued["name"] else None,
        _("Verdict"): issued["verdict"]["headline"] if issued else None,
        signer_label: signer["name"] if signer else None,
        _("Signed at"): answer["signed_at"],
        _("SHA-256 of the certificate"): signer["fingerprint"] if signer else None,
    }
    yield from (f"  {label.say(lang)}: {value}" for label, value in facts.items() if value)
    for difference in answer["differences"][:_MOST_DIFFERENCES]:
        yield f"  {difference['path']}: {json.dumps(difference['issued'])} → {json.dumps(difference['now'])}"
