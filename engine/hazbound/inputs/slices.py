"""An item with time-share slices becomes one item for each combination of slices, as in Kolesnikov's formula (2)."""

import itertools
import math
from collections.abc import Iterator

from hazbound.errors import CaseError, Fault, dotted
from hazbound.graph.nodes import Path
from hazbound.inputs.estimate import Estimate
from hazbound.inputs.structure import Items, Loaded
from hazbound.inputs.tree import Entry, entries, replaced
from hazbound.text import _

_ID_LENGTH_KEPT = 70
"""An item's id is cut to this length, so that it is still a valid id with the combination's number added."""

Origins = dict[Path, Path]
"""This maps the path of each combination to the path of the item that the user wrote."""


def without_slices(loaded: Loaded, all_entries: list[Entry]) -> tuple[Loaded, Origins]:
    """Return the case that the rules see, and the origin of each item in the lists that had slices."""
    sliced = [entry for entry in all_entries if _has_slices(entry)]
    if not sliced:
        return loaded, {}
    lists = {name: field for name, field in loaded.schema.declared.items() if isinstance(field, Items) and field.sliced}
    misplaced = [entry for entry in sliced if entry.path[0] not in lists]
    if misplaced:
        cause = _("Slices are for the inputs of a risk scenario. Give a range here.")
        raise CaseError(Fault(dotted(entry.path), cause) for entry in misplaced)

    document = dict(loaded.given)
    origins: Origins = {}
    for name in dict.fromkeys(str(entry.path[0]) for entry in sliced):
        most = lists[name].most
        combinations: list[object] = []
        for index, item in enumerate(loaded[name]):
            for combination in _combinations(item):
                if len(combinations) == most:
                    raise CaseError([Fault(name, _("The slices make more than {most} combinations.", most=most))])
                origins[name, len(combinations)] = (name, index)
                combinations.append(combination)
        document[name] = combinations
    return loaded.schema.read(document), origins


def _has_slices(entry: Entry) -> bool:
    return isinstance(entry.value, Estimate) and bool(entry.value.slices)


def _combinations(item: Loaded) -> Iterator[object]:
    """Yield the item as JSON, once for each way to choose one slice of every input that has slices."""
    sliced = list(filter(_has_slices, entries(item)))
    if not sliced:
        yield item.given
        return
    own_share = item["share"].nominal if "share" in item else 1.0
    choices = itertools.product(*(entry.value.slices for entry in sliced))
    for number, chosen in enumerate(choices, start=1):
        changes: dict[Path, object] = {}
        for entry, (_share, estimate) in zip(sliced, chosen, strict=True):
            changes[entry.path] = estimate.as_json()
        changes[("share",)] = own_share * math.prod(share for share, _estimate in chosen)
        if "id" in item:
            changes[("id",)] = f"{item['id'][:_ID_LENGTH_KEPT]} #{number}"
        yield replaced(item, item.given, changes)
