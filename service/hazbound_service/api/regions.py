"""The region of questionable decisions."""

from typing import Any

from flask import Response, request
from flask_smorest import Blueprint

from hazbound.inputs.structure import instance_of
from hazbound.regions.request import RequestInputs
from hazbound.text import say
from hazbound_service.http import (
    BINARY,
    LANG,
    compute,
    documented,
    download,
    flag,
    json_body,
    json_response,
    language,
    query,
    ref,
    wants,
)
from hazbound_service.workers.regions import PICTURES, regions_json, regions_pdf, regions_picture

blueprint = Blueprint("regions", __name__, url_prefix="/v1", description="Map the region of questionable decisions.")

_JSON, _PDF = "application/json", "application/pdf"
_FORMATS = {"image/png": "png", "image/svg+xml": "svg"}

_REQUEST = say(instance_of(RequestInputs).describe({}), "en")
_REQUEST["properties"]["case"] = ref("Case")
_FIGURES = ("lower", "upper", "estimate", "error")
_SHARE = {"type": "object", "required": list(_FIGURES), "properties": {name: {"type": "number"} for name in _FIGURES}}
_RESULT: dict[str, Any] = {
    "type": "object",
    "required": ["ruleset", "axes", "shares", "warnings", "sections"],
    "properties": {
        "shares": {"type": "object", "additionalProperties": _SHARE, "description": "`questionable` and each outcome."},
        "polygons": {"type": "object", "description": "For two axes: each region as a GeoJSON MultiPolygon."},
    },
}


@blueprint.post("/regions")
@documented(
    body=_REQUEST,
    parameters=[
        LANG,
        query("draw", {"type": "boolean", "default": True}, "Put the pictures' data into the JSON."),
        query("picture", {"enum": list(PICTURES)}, "Which one, if Accept asks for an image. By default, the first."),
    ],
    responses={
        200: (
            "The shares of the regions; or, as Accept asks, their PDF or one picture.",
            {_JSON: _RESULT, **dict.fromkeys((_PDF, *_FORMATS), BINARY)},
        )
    },
)
def regions() -> Response:
    """Pave and measure the space of some inputs"""
    wanted, lang = wants(_JSON, _PDF, *_FORMATS), language()
    if wanted == _JSON:
        return json_response(compute(regions_json, json_body(), lang, flag("draw", default=True), heavy=True))
    if wanted == _PDF:
        return download(compute(regions_pdf, json_body(), lang, heavy=True), _PDF, "hazbound-regions.pdf")
    picture = compute(regions_picture, json_body(), lang, request.args.get("picture"), _FORMATS[wanted], heavy=True)
    return download(picture, wanted, f"hazbound-regions.{_FORMATS[wanted]}")
