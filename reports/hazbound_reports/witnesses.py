"""The page and the report find here which of the case's inputs a witness's value belongs to.

An item with slices becomes several items in a witness, one for each combination. The items after it move down the
list, so a path in a witness is not always the path of the same input in the case.
"""

from hazbound.formats.result import WitnessJson


def path_in_case(witness: WitnessJson, path: str) -> str:
    """Return the key in the result's `inputs` for a path in the witness."""
    return witness.get("origins", {}).get(path, path)


def item_id(witness: WitnessJson, path: str) -> str:
    """Return the id of the witness's item that holds the path, such as “tank #2”. It is empty if there is none."""
    list_name, index, *_rest = f"{path}.".split(".")
    items = witness["case"].get(list_name)
    item = items[int(index)] if isinstance(items, list) and index.isdigit() else None
    return str(item.get("id", "")) if isinstance(item, dict) else ""


def subject_in_witness(subject: str | None, witness: WitnessJson, path: str) -> str | None:
    """Return an input's subject with the number of its combination of slices, if it has one."""
    name = item_id(witness, path)
    if not subject or not name or subject.startswith(name):
        return subject
    name_in_case = name.rpartition(" #")[0]
    return name + subject.removeprefix(name_in_case)
