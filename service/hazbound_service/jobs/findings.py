"""What worker processes make for an assessment, packed and ready to store."""

import gzip
import hashlib
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple, Self

from hazbound import __version__, check
from hazbound.case import Case
from hazbound.text import LANGUAGES, _
from hazbound_service.jobs.tasks import as_json
from hazbound_service.problems import Problem

CASE = "case.json"


def result_name(lang: str) -> str:
    return f"result.{lang}.json"


def report_name(lang: str) -> str:
    return f"report.{lang}.pdf"


class Document(NamedTuple):
    name: str
    stored: bytes
    digest: str

    @classmethod
    def of(cls, name: str, content: bytes) -> Self:
        stored = gzip.compress(content, compresslevel=3, mtime=0) if name.endswith(".json") else content
        return cls(name, stored, hashlib.sha256(content).hexdigest())


class Findings(NamedTuple):
    """In every language, because the rules that could word them again may be gone when someone asks."""

    results: list[Document]
    verdicts: dict[str, dict[str, Any]]
    ruleset_version: str
    hazbound_version: str
    case_digest: str


class Issued(NamedTuple):
    report: Document
    fingerprint: str
    certificate: str


def validate(case: Any) -> str:
    """The digest of a case that its schema accepts."""
    return Case(case).digest


def assess(case: Any) -> Findings:
    found = check(case)
    results = {lang: found.to_dict(lang) for lang in LANGUAGES}
    brief = ("status", "nominal", "possible", "headline", "assessed", "depends_on_assumptions")
    return Findings(
        [Document.of(result_name(lang), as_json(result)) for lang, result in results.items()],
        {lang: {name: result["verdict"][name] for name in brief} for lang, result in results.items()},
        results["en"]["ruleset"]["version"],
        __version__,
        results["en"]["digest"],
    )


def issue(data: Path, case: bytes, result: bytes, facts: Sequence[tuple[str, str]]) -> Issued:
    from hazbound_service.signing.issue import issue_report
    from hazbound_service.signing.keys import SigningError, load_signer

    content = json.loads(result)
    try:
        signer = load_signer(data)
        pdf = issue_report(json.loads(case), content, signer=signer, facts=facts)
    except SigningError as error:
        raise Problem(503, _("The report cannot be signed: {reason}", reason=error.message)) from None
    return Issued(Document.of(report_name(content["language"]), pdf), signer.fingerprint, signer.certificate)


def signing_fault(data: Path) -> str | None:
    from hazbound_service.signing.keys import SigningError, load_signer

    try:
        load_signer(data)
    except SigningError as error:
        return error.message
    return None
