"""What the engine returns, and what its releases have stored, fits the declared types and has no other members."""

import io
import json
import subprocess
import sys

import pytest
from pydantic import TypeAdapter, ValidationError
from pypdf import PdfReader

import shipped
from hazbound import check, map_regions
from hazbound.formats.regions import RegionsJson
from hazbound.formats.result import ResultJson
from open_cases import DIESEL

CASES = shipped.cases()
REQUESTS = sorted(shipped.ROOT.glob("examples/regions/*.json"))
REPORTS = sorted(shipped.ROOT.glob("tests/released/reports/*/*.pdf"))
RESULT = TypeAdapter(ResultJson)


def validate(value, adapter=RESULT):
    adapter.validate_python(value, strict=True, extra="forbid")


@pytest.mark.parametrize("name", CASES)
def test_the_result_of_an_example(name):
    validate(check(CASES[name]).to_dict("uk"))


def test_a_result_that_depends_on_an_open_value():
    result = check(DIESEL).to_dict()
    assert result["verdict"]["to_state"]
    assert any(witness["open_values"] for witness in result["witnesses"])
    validate(result)


def test_a_result_with_a_design_limit():
    result = check(CASES["ua-outdoor"] | {"design_limit": {"input": "sources.0.volume"}}).to_dict()
    assert any("known_as" in item for item in result["advice"] if item["kind"] == "design_limit")
    validate(result)


@pytest.mark.parametrize("file", REQUESTS, ids=lambda file: file.stem)
def test_the_regions_of_an_example(file):
    request = json.loads(file.read_text(encoding="utf-8")) | {"boxes": 3}
    validate(map_regions(request).to_dict("uk"), TypeAdapter(RegionsJson))


@pytest.mark.parametrize("report", REPORTS, ids=lambda report: f"{report.parent.name}/{report.stem}")
def test_the_result_in_a_released_report(report):
    (attached,) = PdfReader(io.BytesIO(report.read_bytes())).attachments["result.json"]
    validate(json.loads(attached))


@pytest.mark.parametrize("change", [{"status": "certian"}, {"stauts": "certain"}, {"assessed": 1}])
def test_the_validation_notices_a_wrong_value_or_an_undeclared_member(change):
    result = check(CASES["ua-outdoor"], advice=False).to_dict()
    result["verdict"] |= change
    with pytest.raises(ValidationError):
        validate(result)


def test_neither_a_check_nor_the_start_of_the_service_loads_the_schema_generator():
    code = "import sys, hazbound_service.commands.check, hazbound_service.app; sys.exit('pydantic' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
