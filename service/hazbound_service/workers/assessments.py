"""Worker processes run these functions for an assessment. What they return is packed and ready to store."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from hazbound import __version__, check
from hazbound.case import Case
from hazbound.formats.result import ResultJson, VerdictJson
from hazbound.text import LANGUAGES, _
from hazbound_service.formats.assessments import RecordedVerdictJson
from hazbound_service.problems import Problem
from hazbound_service.store.packing import StoredDocument, report_name, result_name
from hazbound_service.workers.tasks import as_json


class AssessmentOutput(NamedTuple):
    """This is what the check of an assessment gives.

    It is in every language, because the rule set may no longer be installed when someone asks for another.
    """

    results: list[StoredDocument]
    verdicts: dict[str, RecordedVerdictJson]
    ruleset_version: str
    hazbound_version: str
    case_digest: str


class IssuedReport(NamedTuple):
    """This is a signed report, with the certificate that signed it."""

    report: StoredDocument
    fingerprint: str
    certificate: str


def validate(case: Any) -> str:
    """Return the digest of the case, or raise `CaseError` if its schema refuses it."""
    return Case(case).digest


def assess(case: Any) -> AssessmentOutput:
    found = check(case)
    results = {lang: found.to_dict(lang) for lang in LANGUAGES}
    return AssessmentOutput(
        results=[StoredDocument.of(result_name(lang), as_json(result)) for lang, result in results.items()],
        verdicts={lang: _recorded(result["verdict"]) for lang, result in results.items()},
        ruleset_version=results["en"]["ruleset"]["version"],
        hazbound_version=__version__,
        case_digest=results["en"]["digest"],
    )


def _recorded(verdict: VerdictJson) -> RecordedVerdictJson:
    return {
        "status": verdict["status"],
        "nominal": verdict["nominal"],
        "possible": verdict["possible"],
        "headline": verdict["headline"],
        "assessed": verdict["assessed"],
        "depends_on_assumptions": verdict["depends_on_assumptions"],
    }


def issue(data: Path, case: bytes, result: bytes, facts: Sequence[tuple[str, str]]) -> IssuedReport:
    """Make and sign the report of a stored case and result. `data` is the data folder."""
    from hazbound_service.signing.issue import issue_report
    from hazbound_service.signing.keys import SigningError, load_signer

    content: ResultJson = json.loads(result)
    try:
        signer = load_signer(data)
        pdf = issue_report(json.loads(case), content, signer=signer, facts=facts)
    except SigningError as error:
        raise Problem(503, _("The report cannot be signed: {reason}", reason=error.message)) from None
    return IssuedReport(
        StoredDocument.of(report_name(content["language"]), pdf), signer.fingerprint, signer.certificate
    )


def signing_fault(data: Path) -> str | None:
    """Return why reports cannot be signed, or None if they can."""
    from hazbound_service.signing.keys import SigningError, load_signer

    try:
        load_signer(data)
    except SigningError as error:
        return error.message
    return None
