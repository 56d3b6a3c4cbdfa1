"""These routes serve `/openapi.json`, and a Swagger UI that needs no other host."""

from importlib.resources import files

from flask import Blueprint, Response, current_app

from hazbound_service.http.access import public
from hazbound_service.http.exchange import json_response
from hazbound_service.workers.tasks import as_json

blueprint = Blueprint(
    "swagger", __name__, static_folder=str(files("flask_swagger_ui") / "dist"), static_url_path="/docs/assets"
)

_PAGE = """<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Hazbound API</title>
<link rel="icon" href="/docs/assets/favicon-32x32.png">
<link rel="stylesheet" href="/docs/assets/swagger-ui.css">
<div id="api"></div>
<script src="/docs/assets/swagger-ui-bundle.js"></script>
<script src="/docs/start.js"></script>
</html>
"""
_START = 'SwaggerUIBundle({url: "/openapi.json", dom_id: "#api", validatorUrl: null, defaultModelsExpandDepth: 0});'
_POLICY = "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'"


@blueprint.get("/openapi.json")
@public
def document() -> Response:
    if "hazbound.openapi" not in current_app.extensions:
        # This loads pydantic, which nothing else needs, so it waits for the first request.
        from hazbound_service.http.openapi import openapi_document

        current_app.extensions["hazbound.openapi"] = as_json(openapi_document())
    return json_response(current_app.extensions["hazbound.openapi"])


@blueprint.get("/docs", strict_slashes=False)
@public
def page() -> Response:
    return Response(_PAGE, mimetype="text/html", headers={"Content-Security-Policy": _POLICY})


@blueprint.get("/docs/start.js")
@public
def start() -> Response:
    return Response(_START, mimetype="text/javascript")
