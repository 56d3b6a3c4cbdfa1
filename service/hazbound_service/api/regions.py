"""This route maps the region of questionable decisions."""

from flask import Response, request
from flask_smorest import Blueprint

from hazbound.formats.regions import RegionsJson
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
from hazbound_service.http.operations import CASE, JSON_TYPE, PDF_TYPE, enum_of
from hazbound_service.workers.regions import PICTURES, regions_json, regions_pdf, regions_picture

blueprint = Blueprint("regions", __name__, url_prefix="/v1", description="Map the region of questionable decisions.")

_IMAGE_FORMATS = {"image/png": "png", "image/svg+xml": "svg"}

_REQUEST = say(instance_of(RequestInputs).describe({}), "en")
_REQUEST["properties"]["case"] = CASE


@blueprint.post("/regions")
@documented(
    body=_REQUEST,
    parameters=[
        LANG,
        query("draw", {"type": "boolean", "default": True}, "Put the pictures' data into the JSON."),
        query("picture", enum_of(PICTURES), "Which one, if Accept asks for an image. By default, the first."),
    ],
    responses={
        200: (
            "The shares of the regions; or, as Accept asks, their PDF or one picture.",
            {JSON_TYPE: ref(RegionsJson), **dict.fromkeys((PDF_TYPE, *_IMAGE_FORMATS), BINARY)},
        )
    },
)
def regions() -> Response:
    """Pave and measure the space of some inputs"""
    wanted = wants(JSON_TYPE, PDF_TYPE, *_IMAGE_FORMATS)
    lang = language()
    if wanted == JSON_TYPE:
        return json_response(compute(regions_json, json_body(), lang, flag("draw", default=True), heavy=True))
    if wanted == PDF_TYPE:
        return download(compute(regions_pdf, json_body(), lang, heavy=True), PDF_TYPE, "hazbound-regions.pdf")
    suffix = _IMAGE_FORMATS[wanted]
    picture = compute(regions_picture, json_body(), lang, request.args.get("picture"), suffix, heavy=True)
    return download(picture, wanted, f"hazbound-regions.{suffix}")
