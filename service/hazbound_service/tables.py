"""This module finds the table of substances through its entry point, in the same way as rule sets are found."""

from importlib.metadata import entry_points

from hazbound import CaseError
from hazbound.errors import Fault
from hazbound.text import _, say
from hazbound_service.formats.catalogue import SubstanceListJson

GROUP = "hazbound.tables"
LONGEST_SEARCH = 100


def list_substances(words: str, lang: str) -> SubstanceListJson:
    """List the substances whose name contains `words`, in any language. If there are none, suggest similar names."""
    if len(words) > LONGEST_SEARCH:
        raise CaseError(
            [Fault("search", _("Text of at most {limit} characters is needed here.", limit=LONGEST_SEARCH))]
        )
    search = entry_points(group=GROUP)["substances"].load()
    listing: SubstanceListJson = say(search(words), lang)
    return listing
