"""This module puts the OpenAPI document together from the routes' descriptions and the generated schemas."""

import copy
import json
import re
from typing import get_args

from flask import current_app

from hazbound.registry import rulesets
from hazbound_service.formats.assessments import IndicatorDifferenceJson, InputDifferenceJson
from hazbound_service.formats.problems import ProblemJson
from hazbound_service.formats.webhooks import EventType, WebhookEventJson
from hazbound_service.http.access import ANY_ROLE, PUBLIC, access_of
from hazbound_service.http.case_schemas import case_schemas
from hazbound_service.http.errors import PROBLEM_TYPE
from hazbound_service.http.operations import CASE, JSON_TYPE, REF_PREFIX, TEXT, Schema, header, ref
from hazbound_service.http.schemas import format_schemas

_DESCRIPTION = (
    "Compliance checks for hazardous outdoor installations, proved over the accuracy of the inputs. "
    "Errors are RFC 9457 problem documents; bad input is 422, or 400 if it cannot be parsed."
)
_PROBLEM_RESPONSE = {"description": "A refusal or a failure.", "content": {PROBLEM_TYPE: {"schema": ref(ProblemJson)}}}
_KEY_SCHEME = {"type": "http", "scheme": "bearer", "description": "From `hazbound keys create`."}
_DIFFERENCE = {
    "description": "This is an input or an indicator that differs between two assessments.",
    "anyOf": [ref(InputDifferenceJson), ref(IndicatorDifferenceJson)],
}
_EVENT_SUMMARIES = {
    "assessment.completed": "An assessment has been checked",
    "assessment.failed": "The check of an assessment has failed",
    "assessment.decided": "A reviewer has approved, rejected or returned an assessment",
}
_EVENT_HEADERS = {
    "Webhook-Id": "The id of the delivery. It is the same on every attempt.",
    "Webhook-Timestamp": "The time of this attempt, in seconds since 1970 (UTC).",
    "Webhook-Signature": "`v1,` and then the Base64 of the HMAC-SHA256 of `ID.TIMESTAMP.BODY`. The key is the "
    "webhook's secret without `whsec_`, decoded from Base64.",
}


def openapi_document() -> Schema:
    """Return the OpenAPI document of the current application."""
    spec = current_app.extensions["flask-smorest"]["apis"][""]["ext_obj"].spec
    document: Schema = copy.deepcopy(spec.to_dict())
    document["info"]["description"] = _DESCRIPTION
    for rule in current_app.url_map.iter_rules():
        operations = document["paths"].get(spec.plugins[0].flaskpath2openapi(rule.rule), {})
        methods = {method.lower() for method in rule.methods or ()}
        for method in methods & set(operations):
            _complete_operation(operations[method], rule.endpoint)
    document["webhooks"] = {event: {"post": _webhook_operation(event)} for event in get_args(EventType)}
    document["components"] = {
        "schemas": {"Difference": _DIFFERENCE},
        "responses": {"Problem": _PROBLEM_RESPONSE},
        "securitySchemes": {"key": _KEY_SCHEME},
    }
    document["components"]["schemas"] |= _used_by(document, format_schemas()) | case_schemas()
    return document


def _complete_operation(operation: Schema, endpoint: str) -> None:
    """Add what every route has in common: an id, its security, its errors, and examples if it takes a case."""
    access = access_of(endpoint)
    operation["operationId"] = endpoint.replace(".", "_")
    operation["security"] = [] if access == PUBLIC else [{"key": []}]
    # flask-smorest describes errors as the `default` response. A generated client would read a PDF as that.
    operation["responses"].pop("default", None)
    for statuses in ("4XX", "5XX"):
        operation["responses"][statuses] = {"$ref": "#/components/responses/Problem"}
    if access not in (PUBLIC, ANY_ROLE):
        operation["description"] = f"{operation.get('description', '')}\n\nNeeds the role `{access}`.".strip()
    body = operation.get("requestBody", {}).get("content", {}).get(JSON_TYPE, {})
    schema = body.get("schema", {})
    if CASE in [schema, *schema.get("anyOf", ())]:
        body["examples"] = {name: {"summary": each.title, "value": each.example} for name, each in rulesets().items()}


def _webhook_operation(event: str) -> Schema:
    """Describe the request that a webhook receives for one type of event."""
    return {
        "operationId": event.replace(".", "_"),
        "summary": _EVENT_SUMMARIES[event],
        "tags": ["webhooks"],
        "parameters": [header(name, TEXT, words, required=True) for name, words in _EVENT_HEADERS.items()],
        "requestBody": {"required": True, "content": {JSON_TYPE: {"schema": ref(WebhookEventJson)}}},
        "responses": {"2XX": {"description": "The event is delivered. After any other answer it is sent again."}},
    }


def _used_by(document: Schema, schemas: dict[str, Schema]) -> dict[str, Schema]:
    """Return the schemas that the document refers to, directly or through one another."""
    used: set[str] = set()
    pending = [document]
    while pending:
        names = set(re.findall(f'"{REF_PREFIX}([^"]+)"', json.dumps(pending.pop())))
        new_names = (names & schemas.keys()) - used
        used |= new_names
        pending += [schemas[name] for name in new_names]
    return {name: schemas[name] for name in sorted(used)}
