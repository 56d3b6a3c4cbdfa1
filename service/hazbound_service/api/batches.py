"""These routes check a register, which is a spreadsheet of many installations."""

from collections.abc import Sequence

from flask import Response, request
from flask_smorest import Blueprint

from hazbound.errors import CaseError, Fault, quoted
from hazbound.text import _
from hazbound_service import registers
from hazbound_service.formats.batches import BatchJson
from hazbound_service.http import (
    BINARY,
    LANG,
    compute,
    documented,
    download,
    json_response,
    language,
    query,
    ref,
    wants,
)
from hazbound_service.http.operations import TEXT, enum_of
from hazbound_service.registers import MEDIA_TYPES

blueprint = Blueprint("batches", __name__, url_prefix="/v1", description="Check a CSV or XLSX register.")

_FORM_OVERHEAD_BYTES = 64 * 1024
_TEMPLATE_FORMATS = ("xlsx", "csv")
_OUTPUT_FORMATS = tuple(registers.OUTPUTS)
_FORM = {"type": "object", "properties": {"file": BINARY, "ruleset": TEXT, "sheet": TEXT}, "required": ["file"]}


@blueprint.post("/batches")
@documented(
    body={"multipart/form-data": _FORM, MEDIA_TYPES["csv"]: BINARY, MEDIA_TYPES["xlsx"]: BINARY},
    parameters=[
        query("ruleset", TEXT, "The id of the rule set; needed here or in the form."),
        query("format", enum_of(_OUTPUT_FORMATS), "The format of the answer. By default it follows Accept."),
        query("sheet", TEXT, "The sheet to read, if the workbook has several registers."),
        LANG,
    ],
    responses={
        200: (
            "A result or errors for each installation; or a workbook of verdicts; or a summary.",
            {MEDIA_TYPES[name]: ref(BatchJson) if name == "json" else BINARY for name in _OUTPUT_FORMATS},
        )
    },
)
def check() -> Response:
    """Check a register"""
    request.max_content_length = registers.MAX_BYTES + _FORM_OVERHEAD_BYTES
    output = _format(_OUTPUT_FORMATS)
    lang = language()
    options = request.args.to_dict()
    if request.mimetype == "multipart/form-data":
        uploads = [upload for _field, upload in request.files.items(multi=True)]
        if len(uploads) != 1:
            raise CaseError([Fault("file", _("Send exactly one file."))])
        data = uploads[0].read()
        name = quoted(uploads[0].filename or "")
        options = request.form.to_dict() | options
    else:
        data = request.get_data(cache=False)
        name = ""
    ruleset = _ruleset(options.get("ruleset"))
    sheet = options.get("sheet") or None
    content = compute(registers.checked_file, data, ruleset, lang, name, sheet, output, heavy=True)
    if output == "json":
        return json_response(content)
    return download(content, MEDIA_TYPES[output], f"hazbound-verdicts.{output}")


@blueprint.get("/batches/template")
@documented(
    parameters=[
        query("ruleset", TEXT, "The id of the rule set.", required=True),
        query("format", enum_of(_TEMPLATE_FORMATS), "The format of the template. By default it follows Accept."),
        LANG,
    ],
    responses={200: ("A register to fill in.", {MEDIA_TYPES[name]: BINARY for name in _TEMPLATE_FORMATS})},
)
def template() -> Response:
    """Download a register's template"""
    output = _format(_TEMPLATE_FORMATS)
    ruleset = _ruleset(request.args.get("ruleset"))
    content = compute(registers.template, ruleset, language(), output)
    return download(content, MEDIA_TYPES[output], f"{ruleset}-register.{output}")


def _ruleset(given: str | None) -> str:
    if not given:
        raise CaseError([Fault("ruleset", _("The id of a rule set is needed here."))])
    return given


def _format(offered: Sequence[str]) -> str:
    """Return the format that `?format=` names, or else the one that fits the Accept header."""
    if "format" not in request.args:
        by_type = {MEDIA_TYPES[name]: name for name in offered}
        return by_type[wants(*by_type)]
    if request.args["format"] not in offered:
        raise CaseError([Fault("format", _("Choose from: {options}.", options=", ".join(offered)))])
    return request.args["format"]
