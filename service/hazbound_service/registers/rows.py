"""This module checks installations, in this process or in several."""

import json
import logging
import multiprocessing
import signal
import zlib
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from itertools import islice
from typing import Any, NamedTuple, cast

from hazbound import CaseError, Result
from hazbound.bulk import check_many, likeness
from hazbound.errors import Fault, quoted
from hazbound.formats.result import IndicatorJson, ResultJson
from hazbound.text import _, say
from hazbound_service.formats.batches import (
    BatchResultJson,
    BatchRowJson,
    BriefIndicatorJson,
    CellFaultJson,
    OverviewRowJson,
)
from hazbound_service.registers.installations import CellFault, Installation
from hazbound_service.registers.table import located

CHUNK = 400
"""So many installations are checked together."""
_WINDOW = 10_000
"""So many installations are held in memory to be sorted."""

_log = logging.getLogger(__name__)


class CheckedRow(NamedTuple):
    """This is a checked installation. Its result is compressed, because 10 000 dictionaries would take a gigabyte."""

    brief: OverviewRowJson
    packed: bytes
    """This is its `BatchRowJson`, encoded and compressed."""
    case: bytes

    def as_json(self) -> bytes:
        return zlib.decompress(self.packed)


def encoded(value: object) -> bytes:
    return json.dumps(value, ensure_ascii=False, allow_nan=False).encode(errors="replace")


def checked_chunks(installations: Iterable[Installation], lang: str, workers: int) -> Iterator[dict[int, CheckedRow]]:
    """Yield the checked installations a chunk at a time. The keys are their positions in the register."""
    chunks = _chunks(installations)
    if workers <= 1:
        yield from (check_chunk(chunk, lang) for chunk in chunks)
        return
    # Ctrl-C reaches every process of the terminal; only this one should answer it.
    ignore_interrupt = (signal.SIGINT, signal.SIG_IGN)
    context = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(workers, context, initializer=signal.signal, initargs=ignore_interrupt)
    try:
        pending: deque[Future[dict[int, CheckedRow]]] = deque()
        for chunk in chunks:
            pending.append(pool.submit(check_chunk, chunk, lang))
            if len(pending) > 2 * workers:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def _chunks(installations: Iterable[Installation]) -> Iterator[dict[int, Installation]]:
    """Put similar cases into the same chunk, because they can share one model."""
    remaining = enumerate(installations)
    while window := sorted(islice(remaining, _WINDOW), key=lambda pair: likeness(pair[1].case)):
        yield from (dict(window[start : start + CHUNK]) for start in range(0, len(window), CHUNK))


def check_chunk(chunk: dict[int, Installation], lang: str) -> dict[int, CheckedRow]:
    answers = iter(_answers([each.case for each in chunk.values() if not each.faults]))
    return {at: _row(each, None if each.faults else next(answers), lang) for at, each in chunk.items()}


def _answers(cases: Sequence[dict[str, Any]]) -> list[Result | CaseError]:
    """Check the cases. If the rule set crashes on one of them, the others still get their results."""
    try:
        return check_many(cases)
    except Exception as error:
        if len(cases) > 1:
            return [answer for case in cases for answer in _answers([case])]
        _log.debug("the rule set failed on a row", exc_info=error)
        reason = f"{type(error).__name__}: {quoted(error)}"
        return [CaseError([Fault("", _("The rule set failed on this installation ({reason}).", reason=reason))])]


def _row(installation: Installation, answer: Result | CaseError | None, lang: str) -> CheckedRow:
    """Pack one installation. It has no answer if its cells had faults, so that it was never checked."""
    notes: list[str] = say(list(dict.fromkeys(installation.notes)), lang)
    whole: BatchRowJson = {"id": installation.id}
    brief: OverviewRowJson = {
        "id": installation.id,
        "name": installation.case["name"],
        "lines": installation.lines,
        "warnings": notes,
    }
    if isinstance(answer, Result):
        result = answer.to_dict(lang)
        whole["result"] = _with_short_ruleset(result)
        brief["verdict"] = result["verdict"]
        brief["indicators"] = {name: _brief_indicator(indicator) for name, indicator in result["indicators"].items()}
        brief["assumptions"] = [assumption["text"] for assumption in result["assumptions"]]
        brief["warnings"] = notes + result["warnings"]
    else:
        faults = installation.faults if answer is None else map(installation.locate, answer.faults)
        whole["errors"] = brief["errors"] = [_error(fault, lang) for fault in faults]
    if notes:
        whole["warnings"] = notes
    return CheckedRow(brief, zlib.compress(encoded(whole), level=1), encoded(installation.case))


def _with_short_ruleset(result: ResultJson) -> BatchResultJson:
    """Leave out the description of the rule set, which the batch gives once for all rows."""
    ruleset = {"id": result["ruleset"]["id"], "version": result["ruleset"]["version"]}
    return cast(BatchResultJson, {**result, "ruleset": ruleset})


def _brief_indicator(indicator: IndicatorJson) -> BriefIndicatorJson:
    return {
        "value": indicator["value"],
        "lower": indicator["lower"],
        "upper": indicator["upper"],
        "unit": indicator["unit"],
        "threshold": indicator["threshold"],
        "label": indicator["label"],
    }


def _error(fault: CellFault, lang: str) -> CellFaultJson:
    return {
        "row": fault.row,
        "column": fault.column,
        "path": fault.path,
        "cause": say(fault.cause, lang),
        "text": located(fault.row, fault.column, fault.cause).say(lang),
    }
