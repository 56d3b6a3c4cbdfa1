"""What worker processes make for an assessment, packed and ready to store."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from hazbound import __version__, check
from hazbound.case import Case
from hazbound.text import LANGUAGES, _
from hazbound_service.problems import Problem
from hazbound_service.store.packing import StoredDocument, report_name, result_name
from hazbound_service.workers.tasks import as_json


class AssessmentOutput(NamedTuple):
    """In every language, because the rules that could word them again may be gone when someone asks."""

    results: list[StoredDocument]
    verdicts: dict[str, dict[str, Any]]
    ruleset_version: str
    hazbound_version: str
    case_digest: str


class IssuedReport(NamedTuple):
    report: StoredDocument
    fingerprint: str
    certificate: str


def validate(case: Any) -> str:
    """The digest of a case that its schema accepts."""
    return Case(case).digest


def assess(case: Any) -> AssessmentOutput:
    found = check(case)
    results: dict[str, dict[str, Any]] = {lang: dict(found.to_dict(lang)) for lang in LANGUAGES}
    brief = ("status", "nominal", "possible", "headline", "assessed", "depends_on_assumptions")
    return AssessmentOutput(
        [StoredDocument.of(result_name(lang), as_json(result)) for lang, result in results.items()],
        {lang: {name: result["verdict"][name] for name in brief} for lang, result in results.items()},
        results["en"]["ruleset"]["version"],
        __version__,
        results["en"]["digest"],
    )


def issue(data: Path, case: bytes, result: bytes, facts: Sequence[tuple[str, str]]) -> IssuedReport:
    from hazbound_service.signing.issue import issue_report
    from hazbound_service.signing.keys import SigningError, load_signer

    content = json.loads(result)
    try:
        signer = load_signer(data)
        pdf = issue_report(json.loads(case), content, signer=signer, facts=facts)
    except SigningError as error:
        raise Problem(503, _("The report cannot be signed: {reason}", reason=error.message)) from None
    return IssuedReport(
        StoredDocument.of(report_name(content["language"]), pdf), signer.fingerprint, signer.certificate
    )


def signing_fault(data: Path) -> str | None:
    from hazbound_service.signing.keys import SigningError, load_signer

    try:
        load_signer(data)
    except SigningError as error:
        return error.message
    return None
