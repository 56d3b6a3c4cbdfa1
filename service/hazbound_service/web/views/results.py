"""Every page that shows a result uses these functions."""

import re
from collections.abc import Mapping

from hazbound.formats.result import ResultJson
from hazbound_service.http import compute
from hazbound_service.web import work


def result_values(result: ResultJson) -> dict[str, object]:
    """Return the values that the result's template needs: the result, and its figures as pictures."""
    blocks = work.drawable(result["sections"])
    pictures = compute(work.pictures_of, blocks, result["language"], heavy=True) if blocks else {}
    return {"result": result, "pictures": pictures}


def file_stem(case: Mapping[str, object]) -> str:
    """Return a name for the files of a case, without a suffix.

    >>> file_stem({"name": "Склад № 2 / LPG"}), file_stem({"name": 5, "ruleset": "ua-outdoor"})
    ('Склад-2-LPG', 'ua-outdoor')
    """
    name = case.get("name")
    return "-".join(re.findall(r"\w+", name if isinstance(name, str) else ""))[:60] or str(case.get("ruleset"))
