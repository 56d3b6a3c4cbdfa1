"""This module verifies an issued report: first its signature, then its calculation."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from hazbound import CaseError, __version__, check
from hazbound.errors import Fault, UnreadableError
from hazbound.formats.result import ResultJson
from hazbound.registry import find_ruleset
from hazbound.text import Text, _, say
from hazbound_service.formats.verifications import (
    DiscrepancyJson,
    SignerJson,
    VerificationJson,
    VerificationStatus,
    VerifiedResultJson,
)
from hazbound_service.signing.comparison import differences

MAX_PDF_BYTES = 32 * 1024 * 1024
CASE_FILE = "case.json"
RESULT_FILE = "result.json"

_MOST_FAULTS_SHOWN = 5
_MARKER_BYTES = 1024
"""A PDF has its first marker within so many bytes of its start, and its last within so many of its end."""

HEADLINES: dict[VerificationStatus, Text] = {
    "verified": _("The report is authentic, and its calculation is reproduced."),
    "rules_changed": _("The report is authentic, but the rules have changed since it was issued."),
    "rules_missing": _("The report is authentic, but its rule set is not installed here."),
    "not_reproduced": _("The signature holds, but the result does not follow from the attached case."),
    "untrusted": _("The report is not signed with a trusted certificate."),
    "altered": _("The file has been altered or damaged since it was signed."),
    "unsigned": _("The file carries no signature."),
}


@dataclass(frozen=True)
class Verification:
    """A verification says whether a report holds, and why. `VerificationJson` describes its members."""

    status: VerificationStatus
    reason: str
    signer: SignerJson | None = None
    signed_at: str | None = None
    issued: VerifiedResultJson | None = None
    now: VerifiedResultJson | None = None
    differences: list[DiscrepancyJson] = field(default_factory=list)

    @property
    def holds(self) -> bool:
        return self.status == "verified"

    @property
    def authentic(self) -> bool:
        """Say whether every byte is as a trusted signer left it."""
        return self.status not in ("untrusted", "altered", "unsigned")

    def to_dict(self, lang: str = "en") -> VerificationJson:
        untranslated: VerificationJson = {
            "status": self.status,
            "holds": self.holds,
            "authentic": self.authentic,
            "headline": HEADLINES[self.status],
            "reason": self.reason,
            "signer": self.signer,
            "signed_at": self.signed_at,
            "issued": self.issued,
            "now": self.now,
            "differences": self.differences,
        }
        translated: VerificationJson = say(untranslated, lang)
        return translated


_NOT_AS_SIGNED = Verification("altered", _("Its bytes are not those that were signed."))


def verify_report(pdf: bytes, trusted: Iterable[str]) -> Verification:
    """Verify a report against `trusted` PEM certificates. Raise `UnreadableError` if the bytes are not a PDF."""
    # The serving process imports this module, and must stay small.
    from hazbound_service.signing import pades
    from hazbound_service.signing.certificates import described, is_valid_at
    from hazbound_service.signing.keys import certificates_in

    if len(pdf) > MAX_PDF_BYTES:
        raise UnreadableError([Fault("", _("The document is larger than {limit} bytes.", limit=MAX_PDF_BYTES))])
    signatures = pades.signatures_in(pdf)
    if not signatures:
        return _without_signature(pdf)
    known = {certificate for pem in trusted for certificate in certificates_in(pem.encode())}
    signature = next((found for found in signatures if found.certificate in known), signatures[-1])
    if not (signature.certificate and signature.intact):
        return _NOT_AS_SIGNED
    signer = described(signature.certificate)
    if not signature.covers_all:
        return Verification("altered", _("Something was added to it after signing."), signer)
    if signature.certificate not in known:
        return Verification("untrusted", _("The signature is intact, but its certificate is unknown here."), signer)

    if not (contents := pades.contents_of(pdf, signature)):
        return _NOT_AS_SIGNED
    moment, attachments = contents
    if not (moment and is_valid_at(signature.certificate, moment)):
        return Verification("untrusted", _("The certificate was not valid at the time of signing."), signer)
    return replace(_recomputed(attachments), signer=signer, signed_at=moment.isoformat())


def _without_signature(pdf: bytes) -> Verification:
    if b"%PDF-" not in pdf[:_MARKER_BYTES]:
        raise UnreadableError([Fault("", _("This is not a PDF file."))])
    if b"/ByteRange" in pdf or b"%%EOF" not in pdf[-_MARKER_BYTES:]:
        return _NOT_AS_SIGNED
    return Verification("unsigned", _("Only the reports of stored assessments are signed, and a printed copy is not."))


def _recomputed(attachments: Mapping[str, bytes]) -> Verification:
    """Check the attached case again, and compare its result with the attached one."""
    try:
        case, result = (json.loads(attachments[name]) for name in (CASE_FILE, RESULT_FILE))
        issued, lang = _brief_result(result), result["language"]
        # This raises if the result lacks a member that is compared later.
        list(differences(result, result))
    except (KeyError, TypeError, ValueError):
        return Verification("not_reproduced", _("No case and result are attached to it."))
    try:
        ruleset = find_ruleset(issued["ruleset"]["id"])
    except CaseError as error:
        return Verification("rules_missing", error.faults[0].cause, issued=issued)

    changes = _version_changes(issued, ruleset.version)
    failure: VerificationStatus = "rules_changed" if changes else "not_reproduced"
    try:
        fresh = check(case, advice=False).to_dict(lang)
    except CaseError as error:
        return Verification(failure, Text.join([*changes, _now_refused(error)], " "), issued=issued)
    found = list(differences(result, fresh))
    if fresh["digest"] != result["digest"]:
        failure = "not_reproduced"
        found.insert(0, {"path": "digest", "issued": result["digest"], "now": fresh["digest"]})
    if found:
        status, sentence = failure, _("The attached case gives another result today.")
    else:
        status, sentence = "verified", _("The attached case gives the same verdict and indicators today.")
    reason = Text.join([*changes, sentence], " ")
    return Verification(status, reason, issued=issued, now=_brief_result(fresh), differences=found)


def _now_refused(error: CaseError) -> Text:
    faults = [Text.join(filter(None, fault), ": ") for fault in error.faults[:_MOST_FAULTS_SHOWN]]
    return _("The attached case is now refused: {faults}", faults=Text.join(faults, " "))


def _version_changes(issued: VerifiedResultJson, version: str) -> list[Text]:
    versions = [
        (issued["ruleset"]["id"], issued["ruleset"]["version"], version),
        ("Hazbound", issued["hazbound"], __version__),
    ]
    message = _("{name} was at version {then}, and is now at {now}.")
    return [message.fill(name=name, then=then, now=now) for name, then, now in versions if then != now]


def _brief_result(result: ResultJson) -> VerifiedResultJson:
    verdict = result["verdict"]
    return {
        "name": result["name"],
        "verdict": {
            "status": verdict["status"],
            "nominal": verdict["nominal"],
            "possible": verdict["possible"],
            "headline": verdict["headline"],
        },
        "ruleset": {"id": result["ruleset"]["id"], "version": result["ruleset"]["version"]},
        "hazbound": result["hazbound"],
        "digest": result["digest"],
    }
