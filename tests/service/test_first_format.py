"""Every release must open a data folder written by the first. Never regenerate `format_0001`; add another beside it.

Its keys open nothing else, and its private signing key was left out. Nothing here runs in the background, so its
webhook is never called.
"""

import hashlib
import json
import shutil
from pathlib import Path

import pytest
from jsonschema import validate

import pdfs
from deployments import Deployment
from hazbound_reports.report import render_report
from hazbound_service.app import services_of
from hazbound_service.store import integrity
from hazbound_service.store.backup import restore
from open_cases import DIESEL
from serving import running

FOLDER = Path(__file__).with_name("format_0001")
CONTENTS = json.loads((FOLDER / "contents.json").read_text())
IDS = CONTENTS["assessments"]
KEYS = {name: {"Authorization": f"Bearer {key}"} for name, key in CONTENTS["keys"].items()}


@pytest.fixture(scope="module")
def app(mode, tmp_path_factory):
    """Embedded, the folder is opened where it lies. A cluster has it restored."""
    folder = tmp_path_factory.mktemp("old")
    shutil.copytree(FOLDER, folder / "data")
    with Deployment(folder, mode) as deployment:
        if deployment.cluster:
            restore(folder / "data", deployment.settings)
        values = dict(deployment.values)
        with running(values.pop("data"), background=False, **values) as app:
            yield app


def get(app, name, part=""):
    return app.test_client().get(f"/v1/assessments/{IDS[name]}{part}", headers=KEYS["reviewer"])


def test_its_records_read_as_they_were_written(app):
    first, second = get(app, "first").json, get(app, "second").json
    assert (first["result"]["verdict"]["status"], first["revised_by"]) == ("questionable", IDS["second"])
    assert (second["status"], second["reference"], second["result"]["language"]) == ("approved", "Д-17", "uk")
    assert (second["case"]["name"], second["decision"]["reason"]) == ("Ресивер метану", "Масу уточнено.")
    assert [change["path"] for change in get(app, "second", "/comparison").json["inputs"]] == ["sources.0.mass"]
    assert get(app, "failed").json["failure"]["errors"]
    assert "Ресивер метану" in app.test_client().get(f"/assessments/{IDS['first']}", headers=KEYS["reviewer"]).text


def test_its_keys_and_idempotency_keys_still_hold(app):
    client, case = app.test_client(), get(app, "first").json["case"]
    assert client.get("/v1/assessments", headers=KEYS["revoked"]).status_code == 401
    again = KEYS["engineer"] | {"Idempotency-Key": "first"}
    assert client.post("/v1/assessments?reference=Д-17", json=case, headers=again).json["id"] == IDS["first"]


def test_its_report_is_unchanged_and_authentic_and_an_old_result_can_still_be_issued(app):
    report = get(app, "second", "/report").data
    assert hashlib.sha256(report).hexdigest() == CONTENTS["report_sha256"]
    for pdf in (report, get(app, "first", "/report").data):
        assert app.test_client().post("/v1/verifications", data=pdf, headers=KEYS["reviewer"]).json["authentic"]


def test_its_waiting_job_is_finished_and_its_log_goes_on(app):
    services_of(app).runner.run(IDS["queued"])
    assert get(app, "queued").json["status"] == "submitted"
    with services_of(app).database.snapshot() as connection:
        assert integrity.verify(connection, [CONTENTS["audit_head"]])["faults"] == []


@pytest.mark.parametrize("lang", ["en", "uk", "ru"])
def test_its_results_show_on_every_page_and_fit_the_published_schema(app, lang):
    client, first = app.test_client(), get(app, "first", f"?lang={lang}").json
    assert "to_state" not in first["result"]["verdict"]
    headline = first["verdict"]["headline"]
    # The second record's page has the first one's verdict in its comparison.
    for address in ("/assessments", f"/assessments/{IDS['first']}", f"/assessments/{IDS['second']}"):
        assert headline in client.get(f"{address}?lang={lang}", headers=KEYS["reviewer"]).text
    assert headline in pdfs.text(render_report(first["result"]))
    form = client.get(f"/check/{first['ruleset']['id']}?revises={IDS['second']}&field=name", headers=KEYS["engineer"])
    assert 'data-sought="case.name"' in form.text
    validate(first, client.get("/openapi.json").json | {"$ref": "#/components/schemas/Assessment"})


def test_a_new_record_names_what_to_state_and_fits_the_same_schema(app):
    client = app.test_client()
    identifier = client.post("/v1/assessments", json=DIESEL, headers=KEYS["engineer"]).json["id"]
    services_of(app).runner.run(identifier)
    record = client.get(f"/v1/assessments/{identifier}", headers=KEYS["reviewer"]).json
    assert record["verdict"]["depends_on_assumptions"] == ["sources.0.substance.base"]
    validate(record, client.get("/openapi.json").json | {"$ref": "#/components/schemas/Assessment"})
