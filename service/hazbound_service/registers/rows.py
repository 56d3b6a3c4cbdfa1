"""Checking installations, in this process or in several."""

import json
import logging
import multiprocessing
import signal
import zlib
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from itertools import islice
from typing import Any, NamedTuple

from hazbound import CaseError, Result
from hazbound.bulk import check_many, likeness
from hazbound.errors import Fault, quoted
from hazbound.text import _, say
from hazbound_service.registers.installations import CellFault, Installation
from hazbound_service.registers.table import located

CHUNK = 400
"""Installations that are checked together."""
_WINDOW = 10_000
"""Installations that are held in memory to be sorted."""

_BRIEF = ("value", "lower", "upper", "unit", "threshold", "label")
_log = logging.getLogger(__name__)


class Row(NamedTuple):
    """Ten thousand whole results would take a gigabyte as dictionaries, so each is kept as packed JSON."""

    brief: dict[str, Any]
    packed: bytes
    case: bytes

    def as_json(self) -> bytes:
        return zlib.decompress(self.packed)


def encoded(value: Any) -> bytes:
    return json.dumps(value, ensure_ascii=False, allow_nan=False).encode(errors="replace")


def checked(installations: Iterable[Installation], lang: str, workers: int) -> Iterator[dict[int, Row]]:
    """A chunk at a time, by position in the register."""
    chunks = _chunks(installations)
    if workers <= 1:
        yield from (check_chunk(chunk, lang) for chunk in chunks)
        return
    # Ctrl-C reaches every process of the terminal; only this one should answer it.
    context, deaf = multiprocessing.get_context("spawn"), (signal.SIGINT, signal.SIG_IGN)
    pool = ProcessPoolExecutor(workers, context, initializer=signal.signal, initargs=deaf)
    try:
        pending: deque[Future[dict[int, Row]]] = deque()
        for chunk in chunks:
            pending.append(pool.submit(check_chunk, chunk, lang))
            if len(pending) > 2 * workers:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def _chunks(installations: Iterable[Installation]) -> Iterator[dict[int, Installation]]:
    """Like cases are brought together, because they share one array pass."""
    remaining = enumerate(installations)
    while window := sorted(islice(remaining, _WINDOW), key=lambda pair: likeness(pair[1].case)):
        yield from (dict(window[start : start + CHUNK]) for start in range(0, len(window), CHUNK))


def check_chunk(chunk: dict[int, Installation], lang: str) -> dict[int, Row]:
    answers = iter(_answers([each.case for each in chunk.values() if not each.faults]))
    return {at: _row(each, None if each.faults else next(answers), lang) for at, each in chunk.items()}


def _answers(cases: Sequence[dict[str, Any]]) -> list[Result | CaseError]:
    """A rule set that fails on one case must not cost the others their results."""
    try:
        return check_many(cases)
    except Exception as error:
        if len(cases) > 1:
            return [answer for case in cases for answer in _answers([case])]
        _log.debug("the rule set failed on a row", exc_info=error)
        reason = f"{type(error).__name__}: {quoted(error)}"
        return [CaseError([Fault("", _("The rule set failed on this installation ({reason}).", reason=reason))])]


def _row(installation: Installation, answer: Result | CaseError | None, lang: str) -> Row:
    notes = say(list(dict.fromkeys(installation.notes)), lang)
    whole: dict[str, Any] = {"id": installation.id}
    brief = whole | {"name": installation.case["name"], "lines": installation.lines, "warnings": notes}
    if isinstance(answer, Result):
        result: dict[str, Any] = dict(answer.to_dict(lang))
        result["ruleset"] = {key: result["ruleset"][key] for key in ("id", "version")}
        whole["result"] = result
        brief |= {
            "verdict": result["verdict"],
            "indicators": {name: {key: i[key] for key in _BRIEF} for name, i in result["indicators"].items()},
            "assumptions": [assumption["text"] for assumption in result["assumptions"]],
            "warnings": notes + result["warnings"],
        }
    else:
        faults = installation.faults if answer is None else map(installation.locate, answer.faults)
        whole["errors"] = brief["errors"] = [_error(fault, lang) for fault in faults]
    if notes:
        whole["warnings"] = notes
    return Row(brief, zlib.compress(encoded(whole), 1), encoded(installation.case))


def _error(fault: CellFault, lang: str) -> dict[str, Any]:
    return dict(say(fault._asdict() | {"text": located(fault.row, fault.column, fault.cause)}, lang))
