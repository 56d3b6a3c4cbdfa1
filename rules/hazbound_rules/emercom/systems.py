"""The coordinate system that a GeoJSON `crs` member names."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

from marshmallow import ValidationError

from hazbound.authoring import _, quoted

if TYPE_CHECKING:
    from pyproj import CRS

_AUTHORITY, _CODE = r"(?P<authority>EPSG|ESRI|OGC)", r"(?P<code>\d{1,6}|CRS\d\dh?)"
_NAMES = [
    re.compile(pattern, re.IGNORECASE | re.ASCII)
    for pattern in (
        rf"{_AUTHORITY}\s?::?\s?{_CODE}(?:\+\d+)?",
        # The second part of a compound system is the height, which is not read.
        rf"urn:(?:x-)?ogc:def:crs(?:,crs)?:{_AUTHORITY}:(?:[\d.]*:)?{_CODE}(?:,crs:EPSG:[\d.]*:\d+)?",
        rf"https?://(?:www\.)?opengis\.net/def/crs/{_AUTHORITY}/[\d.]+/{_CODE}/?",
        rf"https?://(?:www\.)?opengis\.net/gml/srs/{_AUTHORITY}\.xml#{_CODE}",
        rf"https?://(?:www\.)?spatialreference\.org/ref/{_AUTHORITY}/{_CODE}(?:/[\w.]*)*",
        rf"https?://{_AUTHORITY}\.io/{_CODE}(?:\.\w+)?",
    )
]
_ALIASES = {"CRS84": "OGC:CRS84", "CRS:84": "OGC:CRS84"}


class System(NamedTuple):
    """A geographic or projected coordinate system, by its authority's code, such as `EPSG:3857`."""

    code: str

    @property
    def crs(self) -> CRS:
        """Its horizontal part, as pyproj has it."""
        return _horizontal(self.code)

    @property
    def title(self) -> str:
        """Its code and its name, for people."""
        return f"{self.code} ({self.crs.name})"


WGS84 = System("OGC:CRS84")


def system_named(member: Any) -> System:
    """The system of a `crs` member. Raises `ValidationError`, with the name, if it cannot be honoured.

    Only a code ever reaches PROJ: a link is not followed, and a definition, which may name files, is not parsed.

    >>> system_named({"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3857"}}).title
    'EPSG:3857 (WGS 84 / Pseudo-Mercator)'
    """
    from pyproj.exceptions import CRSError

    name = _name_in(member).strip()
    match = next(filter(None, (pattern.fullmatch(_ALIASES.get(name.upper(), name)) for pattern in _NAMES)), None)
    unknown = _(
        "The coordinate system “{name}” is not known. Name it by its code, such as EPSG:32637, or save the layer in "
        "WGS 84. If the coordinates are site metres, remove the crs member.",
        name=quoted(name),
    )
    if match is None:
        raise ValidationError(unknown)
    system = System(f"{match['authority']}:{match['code']}".upper().replace("84H", "84h"))
    try:
        is_flat = system.crs.is_projected or system.crs.is_geographic
    except CRSError:
        raise ValidationError(unknown) from None
    if not is_flat:
        raise ValidationError(_("{system} gives no position on a map. Save the layer in WGS 84.", system=system.title))
    return system


def _name_in(member: Any) -> str:
    """The name, link or code in any of the forms that GeoJSON has had; otherwise the member itself, as text."""
    if isinstance(member, str):
        return member
    properties = member.get("properties") if isinstance(member, Mapping) else None
    if isinstance(properties, Mapping):
        kind = str(member.get("type")).lower()
        key = {"name": "name", "link": "href", "url": "url", "ogc": "urn", "epsg": "code"}.get(kind)
        # An early draft let a file turn its axes round.
        if key in properties and properties.get("coordinate_order", [0, 1]) in ([0, 1], [0, 1, 2]):
            return f"EPSG:{properties[key]}" if kind == "epsg" else str(properties[key])
    return json.dumps(member, ensure_ascii=False, default=str)


@lru_cache(maxsize=64)
def _horizontal(code: str) -> CRS:
    from pyproj import CRS

    crs = CRS.from_authority(*code.split(":"))
    return crs.to_2d() if crs.is_projected or crs.is_geographic else crs
