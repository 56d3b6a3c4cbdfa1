"""This module makes the signed report, with its case and result attached."""

import json
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime

from hazbound.formats.result import ResultJson
from hazbound.text import Text, _
from hazbound_reports.report import render_report
from hazbound_service.signing import pades
from hazbound_service.signing.keys import Signer
from hazbound_service.signing.verification import CASE_FILE, RESULT_FILE

_GENERATED = _("a generated, self-signed certificate, which identifies no person or organisation")


def issue_report(
    case: Mapping[str, object],
    result: ResultJson,
    *,
    signer: Signer,
    facts: Sequence[tuple[str, str]] = (),
    signed_at: datetime | None = None,
) -> bytes:
    """Return the signed PDF. `facts` are labels and values for page one. Each call gives different bytes."""
    moment = (signed_at or datetime.now(UTC)).astimezone(UTC).replace(microsecond=0)
    signer.require_valid_at(moment)
    who = _GENERATED if signer.generated else signer.name
    stamp = Text.join([f"{moment:%Y-%m-%d %H:%M} UTC", who])
    notice = _(
        "This file is signed electronically (PAdES): {stamp}. That is not a qualified electronic signature. "
        "The case and the result are attached to the file, and the command “hazbound verify” checks all three. "
        "SHA-256 of the certificate: {fingerprint}",
        stamp=stamp,
        fingerprint=signer.fingerprint,
    )
    pdf = render_report(result, facts=[*facts, (_("Electronic signature"), stamp)], notice=notice)
    attachments = {CASE_FILE: _json(case), RESULT_FILE: _json(result)}
    reason = _("Issued by Hazbound. Signer: {signer}", signer=who).say(result["language"])
    return pades.sign(pdf, attachments, signer, moment, reason)


def _json(value: Mapping[str, object]) -> bytes:
    """Return JSON without indentation, so that the attached case stays within the size limit of `hazbound check`."""
    return json.dumps(value, ensure_ascii=False, allow_nan=False, separators=(",", ":")).encode()
