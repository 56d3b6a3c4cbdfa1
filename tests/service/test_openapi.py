"""The OpenAPI document is complete enough for openapi-python-client to make a working client from it."""

import importlib
import json
import re
import subprocess
import sys
from collections import Counter
from types import SimpleNamespace

import pytest

import pdfs
import shipped
from deployments import Client, eventually
from hazbound_service.http.operations import schema_name
from hazbound_service.http.schemas import format_types

CASES = shipped.cases()
REQUESTS = sorted(shipped.ROOT.glob("examples/regions/*.json"))
PUBLISHED_NAMES = {
    *("Assessment", "Assumption", "AuditEntry", "Case", "Comparison", "Delivery", "Difference", "Fault", "Indicator"),
    *("Problem", "Question", "ReadingsTogether", "Result", "RuleSet", "Verdict", "Webhook", "Witness"),
}


@pytest.fixture(scope="module")
def document(site):
    return Client(site).get("/openapi.json").json()


@pytest.fixture(scope="module")
def generated(document, mode, tmp_path_factory):
    """Generate a client with the default settings, except that its code is not formatted."""
    folder, package = tmp_path_factory.mktemp("client"), f"generated_{mode}_client"
    (folder / "openapi.json").write_text(json.dumps(document))
    (folder / "config.json").write_text(json.dumps({"post_hooks": []}))
    options = ["--path", "openapi.json", "--config", "config.json", "--meta", "none", "--output-path", package]
    command = [sys.executable, "-m", "openapi_python_client", "generate", *options]
    run = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", check=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        yield SimpleNamespace(
            output=run.stdout + run.stderr,
            root=importlib.import_module(package),
            models=importlib.import_module(f"{package}.models"),
            route=lambda name: importlib.import_module(f"{package}.api.{name}"),
        )


def test_published_schema_names_stay(document):
    assert document["components"]["schemas"].keys() >= PUBLISHED_NAMES


def test_no_two_types_give_one_schema_name():
    assert [name for name, count in Counter(map(schema_name, format_types())).items() if count > 1] == []


def test_a_schema_has_the_descriptions_of_its_own_and_of_inherited_members(document):
    members = document["components"]["schemas"]["Verdict"]["properties"]
    assert "compared with a limit" in members["assessed"]["description"]
    assert "not been ruled out" in members["possible"]["description"]


def test_a_quantity_is_a_number_or_a_text_or_a_named_object(document):
    schemas = document["components"]["schemas"]
    number, text, named = schemas["Case.ua-outdoor.quantity"]["anyOf"]
    assert (number, text) == ({"type": "number"}, {"type": "string"})
    assert {"value", "min", "max", "unit"} <= schemas[named["$ref"].rpartition("/")[2]]["properties"].keys()


def test_the_generator_leaves_out_nothing_but_media_types_that_it_does_not_know(generated):
    causes = re.findall(r"^(?:WARNING|ERROR|Unable).*\n+(.*)", generated.output, re.MULTILINE)
    assert [cause for cause in causes if not re.search("Unsupported content.type", cause)] == []


@pytest.mark.parametrize("name", CASES)
def test_the_client_builds_an_example_and_loses_nothing(generated, name):
    body = generated.models.AssessmentsSubmitBodyType1.from_dict({"case": CASES[name]})
    assert body.case.ruleset == CASES[name]["ruleset"]
    assert body.to_dict() == {"case": CASES[name]}


@pytest.mark.parametrize("file", REQUESTS, ids=lambda file: file.stem)
def test_the_client_builds_a_request_for_regions(generated, file):
    request = json.loads(file.read_text(encoding="utf-8"))
    assert generated.models.RegionsRegionsBody.from_dict(request).to_dict() == request


def test_the_client_submits_a_case_and_downloads_its_report(generated, site, org):
    case = CASES["methane-receiver.json"]
    body = generated.models.AssessmentsSubmitBodyType1.from_dict({"case": case, "reference": "PERMIT-17"})
    submit, show, report = (generated.route(f"assessments.assessments_{name}") for name in ("submit", "show", "report"))
    with generated.root.AuthenticatedClient(site.url, org.engineer.key, httpx_args={"trust_env": False}) as client:
        identifier = submit.sync(client=client, body=body).id
        eventually(lambda: show.sync(identifier, client=client).completed_at)
        record = show.sync(identifier, client=client)
        download = report.sync_detailed(identifier, client=client)
        problem = show.sync("no-such-id", client=client)
    assert (record.reference, record.status, record.result.verdict.status) == ("PERMIT-17", "submitted", "questionable")
    assert record.to_dict() == org.engineer.record(identifier)
    assert download.status_code == 200
    assert "PERMIT-17" in pdfs.text(download.content)
    assert (type(problem).__name__, problem.status) == ("Problem", 404)
