"""These routes describe the installed rule sets."""

from flask import Response
from flask_smorest import Blueprint

from hazbound import CaseError
from hazbound_service.catalogue import describe_ruleset, list_rulesets
from hazbound_service.formats.catalogue import RuleSetJson, RuleSetListJson
from hazbound_service.http import LANG, Problem, documented, json_response, language, ref

blueprint = Blueprint("rulesets", __name__, url_prefix="/v1", description="What can be checked, and with which inputs.")


@blueprint.get("/rulesets")
@documented(parameters=[LANG], responses={200: ("Those that work, and why any other does not.", ref(RuleSetListJson))})
def index() -> Response:
    """List the rule sets"""
    return json_response(list_rulesets(language()))


@blueprint.get("/rulesets/<id>")
@documented(parameters=[LANG], responses={200: ("The rule set.", ref(RuleSetJson))})
def show(id: str) -> Response:
    """Get a rule set's JSON Schema, sources and example"""
    lang = language()
    try:
        return json_response(describe_ruleset(id, lang))
    except CaseError as error:
        raise Problem(404, error.faults[0].cause) from None
