"""These routes manage the addresses that are told of completed, failed and decided assessments."""

from flask import Response
from flask_smorest import Blueprint

from hazbound_service.formats.webhooks import DeliveryJson, WebhookJson
from hazbound_service.http import caller, current_services, documented, json_response, ref, requires
from hazbound_service.http.exchange import json_object
from hazbound_service.http.operations import TEXT, items_of

blueprint = Blueprint(
    "webhooks", __name__, url_prefix="/v1/webhooks", description="Signed notices of completions and decisions."
)

_ADDRESS = {"type": "object", "properties": {"url": TEXT}, "required": ["url"], "additionalProperties": False}


@blueprint.post("")
@requires("admin")
@documented(body=_ADDRESS, responses={201: ("The webhook, with the secret that signs its notices.", ref(WebhookJson))})
def add() -> Response:
    """Add a webhook"""
    return json_response(current_services().webhooks.add(caller(), json_object("url")["url"]), 201)


@blueprint.get("")
@requires("admin")
@documented(responses={200: ("Without their secrets.", items_of(WebhookJson))})
def index() -> Response:
    """List webhooks"""
    return json_response({"items": current_services().webhooks.list(caller())})


@blueprint.delete("/<id>")
@requires("admin")
@documented(responses={204: ("Removed, with whatever it had still to deliver.", None)})
def remove(id: str) -> Response:
    """Remove a webhook"""
    current_services().webhooks.remove(caller(), id)
    return Response(status=204)


@blueprint.get("/<id>/deliveries")
@requires("admin")
@documented(responses={200: ("The latest hundred, newest first.", items_of(DeliveryJson))})
def deliveries(id: str) -> Response:
    """See how a webhook's deliveries went"""
    return json_response({"items": current_services().webhooks.deliveries(caller(), id)})
