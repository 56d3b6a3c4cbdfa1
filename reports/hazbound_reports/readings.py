"""What the page and the report both say about disputed readings."""

from collections.abc import Mapping
from typing import Any

from hazbound.text import _

TOGETHER = _("Readings taken together")


def headline_parts(result: Mapping[str, Any]) -> tuple[str, str]:
    """Split the headline into the verdict and its remark on disputed readings.

    The remark is empty if there is none, as in every result that the first release stored.
    """
    headline = result["verdict"]["headline"]
    remark = _("{verdict} (depends on a disputed reading)", verdict="").say(result["language"])
    return (headline.removesuffix(remark), remark.strip()) if headline.endswith(remark) else (headline, "")


def combinations(result: Mapping[str, Any]) -> list[dict[str, Any]]:
    """List the readings that matter together. Each entry gains `choices`: pairs of a title and an option in words."""
    words = {
        (reading["id"], other["option"]): (reading["title"], other["label"])
        for reading in result["readings"]
        for other in reading["others"]
    }
    return [
        entry | {"choices": [words[choice] for choice in entry["options"].items()]}
        for entry in result.get("readings_together", ())
    ]
