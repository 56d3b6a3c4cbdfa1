"""This module reads and converts the `_{sub}` and `^{super}` scripts of symbols and formulas."""

import html
import re
from collections.abc import Collection, Mapping, Sequence
from typing import Literal, NamedTuple, TypeVar, cast

Json = TypeVar("Json")

_TOKENS = re.compile(r"(_\{|\^\{|\{|\})")
_DECIMAL_POINT = re.compile(r"(?<=\d)\.(?=\d)")
_MAX_NESTING = 8
INERT = "\N{WORD JOINER}"
"""This character takes no room, and keeps the brace after it from opening a script."""
_UNICODE = {
    "sub": dict(zip("0123456789+-−()", "₀₁₂₃₄₅₆₇₈₉₊₋₋₍₎", strict=True)),
    "sup": dict(zip("0123456789+-−()", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁽⁾", strict=True)),
}


class Script(NamedTuple):
    """A script is a subscript or a superscript. Its parts may hold further scripts."""

    kind: Literal["sub", "sup"]
    parts: "Sequence[str | Script]"


def parse(text: str) -> list[str | Script]:
    """Split a text into plain parts and scripts. If its braces do not pair up or nest too deeply, it stays one part.

    >>> parse("A^{R_{1}} = 2")
    ['A', Script(kind='sup', parts=['R', Script(kind='sub', parts=['1'])]), ' = 2']
    >>> parse("a_{b")
    ['a_{b']
    """
    if "_{" not in text and "^{" not in text:
        return [text]
    levels: list[tuple[str, list[str | Script]]] = [("", [])]
    for token in filter(None, _TOKENS.split(text)):
        if len(levels) > _MAX_NESTING:
            return [text]
        if token.endswith("{"):
            levels.append((token, []))
        elif token == "}" and len(levels) > 1:
            opener, parts = levels.pop()
            outer_parts = levels[-1][1]
            if opener == "{":
                outer_parts.extend(["{", *parts, "}"])
            else:
                outer_parts.append(Script("sub" if opener == "_{" else "sup", parts))
        else:
            levels[-1][1].append(token)
    return levels[0][1] if len(levels) == 1 else [text]


def to_html(text: str) -> str:
    """Return escaped HTML whose only tags are `<sub>` and `<sup>`.

    >>> to_html("R_{<b>} & x^{2}")
    'R<sub>&lt;b&gt;</sub> &amp; x<sup>2</sup>'
    """
    return "".join(map(_html, parse(text)))


def _html(part: str | Script) -> str:
    if isinstance(part, str):
        return html.escape(part)
    return f"<{part.kind}>{''.join(map(_html, part.parts))}</{part.kind}>"


def to_plain(text: str) -> str:
    """Return the text without markup, for places that cannot shift the baseline.

    >>> to_plain("P_{0} · R_{LFL} · m^{0.33} · 10^{−6}")
    'P₀ · R_LFL · m^(0.33) · 10⁻⁶'
    """
    return "".join(map(_plain, parse(text)))


def _plain(part: str | Script) -> str:
    if isinstance(part, str):
        return part
    inner, shifted = "".join(map(_plain, part.parts)), _UNICODE[part.kind]
    if all(character in shifted for character in inner):
        return "".join(shifted[character] for character in inner)
    return ("_" if part.kind == "sub" else "^") + (inner if inner.isalnum() else f"({inner})")


def escape_names(value: Json, names: Collection[str]) -> Json:
    """Return JSON of the same shape in which the user's `names` are not read as markup.

    >>> to_html(escape_names(["R_{1} at gate_{2}"], {"gate_{2}"})[0]).replace(INERT, "")
    'R<sub>1</sub> at gate_{2}'
    """
    risky = sorted((name for name in names if "_{" in name or "^{" in name), key=lambda name: (-len(name), name))
    if not risky:
        return value
    return cast(Json, _escaped(value, re.compile("|".join(map(re.escape, risky)))))


def _escaped(value: object, names: re.Pattern[str]) -> object:
    if isinstance(value, str):
        return names.sub(lambda name: name[0].replace("{", INERT + "{"), value)
    if isinstance(value, Mapping):
        return {key: _escaped(item, names) for key, item in value.items()}
    return [_escaped(item, names) for item in value] if isinstance(value, list) else value


def local_formula(text: str, lang: str) -> str:
    """Return a formula with the language's decimal mark.

    In prose, a point may be part of a clause's number, so this function is not for prose.

    >>> local_formula("max(0.8 · A_{1.2}^{0.33}; 0.3)", "uk")
    'max(0,8 · A_{1.2}^{0,33}; 0,3)'
    """
    return text if lang == "en" else "".join(_with_commas(part, True) for part in parse(text))


def _with_commas(part: str | Script, numeric: bool) -> str:
    """Replace the decimal points, except in subscripts, which are names and not numbers."""
    if isinstance(part, str):
        return _DECIMAL_POINT.sub(",", part) if numeric else part
    inner = "".join(_with_commas(each, numeric and part.kind == "sup") for each in part.parts)
    return f"_{{{inner}}}" if part.kind == "sub" else f"^{{{inner}}}"
