"""The page and the report both take from here what they say about disputed readings."""

from hazbound.formats.result import ReadingsTogetherJson, ResultJson
from hazbound.text import _

TOGETHER = _("Readings taken together")


def headline_parts(result: ResultJson) -> tuple[str, str]:
    """Split the headline into the verdict and its remark on disputed readings.

    The remark is empty if there is none, as in every result that the first release stored.
    """
    headline = result["verdict"]["headline"]
    remark = _("{verdict} (depends on a disputed reading)", verdict="").say(result["language"])
    return (headline.removesuffix(remark), remark.strip()) if headline.endswith(remark) else (headline, "")


class Combination(ReadingsTogetherJson):
    """A combination is a set of readings that matter together, with their names in words."""

    choices: list[tuple[str, str]]
    """Each pair is the title of a reading and the label of its option."""


def combinations(result: ResultJson) -> list[Combination]:
    """List the readings that matter together."""
    words = {
        (reading["id"], other["option"]): (reading["title"], other["label"])
        for reading in result["readings"]
        for other in reading["others"]
    }
    return [
        {**entry, "choices": [words[choice] for choice in entry["options"].items()]}
        for entry in result.get("readings_together", ())
    ]
