"""This route searches the table of substances."""

from flask import Response, request
from flask_smorest import Blueprint

from hazbound_service.formats.catalogue import SubstanceListJson
from hazbound_service.http import LANG, documented, json_response, language, query, ref
from hazbound_service.http.operations import TEXT
from hazbound_service.tables import LONGEST_SEARCH, list_substances

blueprint = Blueprint("substances", __name__, url_prefix="/v1", description="The substances that a case can name.")


@blueprint.get("/substances")
@documented(
    parameters=[LANG, query("search", TEXT | {"maxLength": LONGEST_SEARCH}, "Part of a name, in any language.")],
    responses={200: ("Each property with its source. If none is found, similar names.", ref(SubstanceListJson))},
)
def index() -> Response:
    """List or search the substances"""
    return json_response(list_substances(request.args.get("search", ""), language()))
