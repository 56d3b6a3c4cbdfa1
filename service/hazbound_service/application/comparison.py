"""What differs between two assessments. Inputs are compared as understood, so 0.6 MPa equals 600 kPa."""

from collections.abc import Iterator, Mapping
from typing import Any

_WORDING = ("label", "subject", "symbol", "text")


def compare(before: Mapping[str, Any], after: Mapping[str, Any]) -> dict[str, Any]:
    """Of two whole records that have results."""
    old, new = before["result"], after["result"]
    paths = {_identity(record["case"], path): path for record in (before, after) for path in record["result"]["inputs"]}
    return {
        "before": _brief(before),
        "after": _brief(after),
        "verdict_changed": any(old["verdict"][k] != new["verdict"][k] for k in ("status", "nominal", "possible")),
        "inputs": [
            {"path": paths[key], "subject": (entry["after"] or entry["before"]).get("subject"), **entry}
            for key, entry in _differences(_inputs(before), _inputs(after))
        ],
        "indicators": [{"name": name, **entry} for name, entry in _differences(old["indicators"], new["indicators"])],
    }


def _inputs(record: Mapping[str, Any]) -> dict[tuple[str, ...], Any]:
    return {_identity(record["case"], path): entry for path, entry in record["result"]["inputs"].items()}


def _identity(case: Any, path: str) -> tuple[str, ...]:
    """The path with items named by their ids, which stay the same when another item is added or removed.

    >>> _identity({"sources": [{"id": "T-1", "pipes": [{}]}]}, "sources.0.pipes.0.length")
    ('sources', 'id T-1', 'pipes', '0', 'length')
    """
    steps, inner = [], case
    for step in path.split("."):
        if isinstance(inner, list) and step.isdecimal() and int(step) < len(inner):
            ids = [str(item["id"]) if isinstance(item, dict) and "id" in item else None for item in inner]
            own, inner = ids[int(step)], inner[int(step)]
            steps.append(f"id {own}" if own and ids.count(own) == 1 else step)
        else:
            inner = inner.get(step) if isinstance(inner, dict) else None
            steps.append(step)
    return tuple(steps)


def _differences(old: Mapping[Any, Any], new: Mapping[Any, Any]) -> Iterator[tuple[Any, dict[str, Any]]]:
    for key, entry in {**old, **new}.items():
        if _substance(old.get(key)) != _substance(new.get(key)):
            yield key, {"label": entry["label"], "before": old.get(key), "after": new.get(key)}


def _substance(entry: Mapping[str, Any] | None) -> dict[str, Any] | None:
    return None if entry is None else {name: value for name, value in entry.items() if name not in _WORDING}


def _brief(record: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in record.items() if name not in ("case", "result")}
