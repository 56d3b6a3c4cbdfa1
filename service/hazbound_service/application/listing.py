"""This module filters assessments, and lists them a page at a time."""

from collections.abc import Iterator, Mapping
from datetime import UTC, date, datetime, time

from sqlalchemy import ColumnElement, Connection, select

from hazbound.errors import CaseError, Fault
from hazbound.results.verdict import STATUS_LABELS
from hazbound.text import _
from hazbound_service.application import records
from hazbound_service.application.arguments import choice_faults, refuse, text_faults, unknown_faults, whole_number
from hazbound_service.formats.assessments import AssessmentPageJson
from hazbound_service.store.log import timestamp
from hazbound_service.store.tables import assessments

LARGEST_PAGE = 200
LARGEST_NUMBER = 2**31 - 1
"""An integer column of PostgreSQL holds no larger number."""

_DEFAULT_PAGE = 50
_LONGEST_FILTER = 300
_CHOICES = {"status": records.STATUSES, "verdict": tuple(STATUS_LABELS)}
_EXACT_FILTERS = (*_CHOICES, "outcome", "ruleset", "reference", "submitted_by")
_FILTERS = (*_EXACT_FILTERS, "since", "until", "search", "cursor", "limit")


def page(connection: Connection, organisation: str, lang: str, filters: Mapping[str, object]) -> AssessmentPageJson:
    """Return one page, with the newest first. The cursor is a position, so new submissions do not shift later pages."""
    given = {name: str(value) for name, value in filters.items() if value not in (None, "")}
    refuse(
        unknown_faults(filters, _FILTERS),
        *(text_faults(name, value, _LONGEST_FILTER) for name, value in given.items() if name not in _CHOICES),
        *(choice_faults(name, given[name], options) for name, options in _CHOICES.items() if name in given),
    )
    limit = whole_number("limit", given.get("limit", _DEFAULT_PAGE), 1, LARGEST_PAGE)
    own = assessments.c.organisation == organisation
    newest_first = assessments.c.number.desc()
    # The numbers come from an index alone. Only the rows of this page are then read.
    matching = select(assessments.c.number).where(own, *_conditions(given)).order_by(newest_first).limit(limit + 1)
    numbers = connection.scalars(matching).all()
    found = connection.execute(records.RECORDS.where(own, assessments.c.number.in_(numbers[:limit])))
    rows = [records.RecordRow(**row) for row in found.mappings()]
    return {
        "items": [records.brief(row, lang) for row in sorted(rows, key=lambda row: -row.number)],
        "next_cursor": str(numbers[limit - 1]) if len(numbers) > limit else None,
    }


def _conditions(given: Mapping[str, str]) -> Iterator[ColumnElement[bool]]:
    columns = assessments.c
    yield from (columns[name] == given[name] for name in _EXACT_FILTERS if name in given)
    if "cursor" in given:
        yield columns.number < whole_number("cursor", given["cursor"], 1, LARGEST_NUMBER)
    if "since" in given:
        yield columns.submitted_at >= _moment("since", given["since"], time.min)
    if "until" in given:
        yield columns.submitted_at <= _moment("until", given["until"], time.max)
    if "search" in given:
        yield columns.search.contains(given["search"].strip().casefold(), autoescape=True)


def _moment(name: str, text: str, time_of_a_bare_date: time) -> str:
    try:
        if len(text) <= len("2026-01-31"):
            return timestamp(datetime.combine(date.fromisoformat(text), time_of_a_bare_date, UTC))
        moment = datetime.fromisoformat(text)
        return timestamp(moment if moment.tzinfo else moment.replace(tzinfo=UTC))
    except (ValueError, OverflowError):
        raise CaseError([Fault(name, _("Use a date or a time, such as 2026-03-01 or 2026-03-01T12:00:00Z."))]) from None
