"""Worker processes run these checks. Reports are imported late, so that a worker that only checks stays small."""

import json
from typing import Any

from hazbound import check
from hazbound.formats.result import ResultJson


def as_json(value: object) -> bytes:
    """Return compact JSON in UTF-8."""
    return json.dumps(value, ensure_ascii=False, allow_nan=False, separators=(",", ":")).encode(errors="replace")


def check_result(case: Any, lang: str = "en", advice: bool = True) -> ResultJson:
    return check(case, advice=advice).to_dict(lang)


def check_json(case: Any, lang: str = "en", advice: bool = True) -> bytes:
    return as_json(check_result(case, lang, advice))


def check_pdf(case: Any, lang: str = "en", advice: bool = True) -> bytes:
    result = check_result(case, lang, advice)
    from hazbound_reports.report import render_report

    return render_report(result)
