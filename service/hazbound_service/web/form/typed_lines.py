"""These functions write a range or a slice as one line of text, and read it back."""

from collections.abc import Mapping

from hazbound.inputs.forms import members_of
from hazbound.inputs.typed import QuantityError
from hazbound_service.web.form.leaves import is_amount, is_line, shown_amount, typed_amount

_FORMS = {("value",): "{value}", ("delta", "value"): "{value} ± {delta}", ("max", "min"): "{min}..{max}"}


def parts_of(text: str) -> dict[str, str]:
    """Split a line such as `3 ± 1` into the members of a quantity. A line that cannot be split is the value."""
    try:
        parts = members_of(text)
    except QuantityError:
        return {"value": text}
    return parts if len(parts) > 1 and all(parts.values()) else {"value": text}


def one_line(members: Mapping[str, object]) -> str:
    """Return one line of text that says exactly these members, or an empty string if there is none.

    >>> one_line({"min": -5, "max": 2.5}), one_line({"value": 3, "delta": 1}), one_line({"min": 1})
    ('-5..2.5', '3 ± 1', '')
    """
    if not all(map(is_amount, members.values())):
        return ""
    shown = {name: shown_amount(member) for name, member in members.items()}
    text = _FORMS.get(tuple(sorted(shown)), "").format_map(shown)
    return text if text and parts_of(text) == shown else ""


def slice_line(part: object) -> str:
    """Return the slice as `share: quantity`, or an empty string if the slice says more than that."""
    if not isinstance(part, dict):
        return part.strip() if isinstance(part, str) and is_line(part) and ":" not in part else ""
    text = one_line({name: member for name, member in part.items() if name != "share"})
    share = shown_amount(part["share"]) if is_amount(part.get("share")) else ""
    return f"{share}: {text}" if share and text and ":" not in share else ""


def typed_slice(line: str) -> object:
    """Return the slice that a line states. This is the reverse of `slice_line`."""
    share, colon, text = line.partition(":")
    if not colon:
        return line.strip()
    return {"share": typed_amount(share)} | {name: typed_amount(part) for name, part in parts_of(text.strip()).items()}
