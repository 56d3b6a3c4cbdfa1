"""This module reads the coordinate system that a GeoJSON `crs` member names."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from marshmallow import ValidationError

from hazbound.authoring import _, quoted

if TYPE_CHECKING:
    from pyproj import CRS

_AUTHORITY = r"(?P<authority>EPSG|ESRI|OGC)"
_CODE = r"(?P<code>\d{1,6}|CRS\d\dh?)"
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
    """A system is geographic or projected, and is known by its authority's code, such as `EPSG:3857`."""

    code: str

    @property
    def crs(self) -> CRS:
        """Return the horizontal part of the system, as pyproj has it."""
        return _horizontal(self.code)

    @property
    def title(self) -> str:
        """Return the code and the name of the system, for people to read."""
        return f"{self.code} ({self.crs.name})"


WGS84 = System("OGC:CRS84")


def system_named(member: object) -> System:
    """Return the system of a `crs` member, or raise `ValidationError` with its name if it cannot be used.

    Only a code ever reaches PROJ: a link is not followed, and a definition, which may name files, is not parsed.

    >>> system_named({"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3857"}}).title
    'EPSG:3857 (WGS 84 / Pseudo-Mercator)'
    """
    from pyproj.exceptions import CRSError

    name = _name_in(member).strip()
    spelled_out = _ALIASES.get(name.upper(), name)
    matches = (pattern.fullmatch(spelled_out) for pattern in _NAMES)
    match = next(filter(None, matches), None)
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


def _name_in(member: object) -> str:
    """Return the name, link or code from any form that GeoJSON has had, or else the member itself as text."""
    if isinstance(member, str):
        return member
    if isinstance(member, Mapping) and isinstance(properties := member.get("properties"), Mapping):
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
