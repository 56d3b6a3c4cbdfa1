"""Every route in the URL map is tried with no key, the wrong role and another organisation's key."""

import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from deployments import CERTAIN, Client, Deployment, Organisation
from hazbound_service.application.principal import ROLES
from hazbound_service.http import KEY_COOKIE
from hazbound_service.store.tables import metadata
from serving import key_for, running

# Written out, so that a route which loses its decorator fails here. Any other route takes any valid key.
PUBLIC = {"/healthz", "/openapi.json", "/docs", "/docs/start.js", "/sign-in", "/sign-out", "/favicon.ico"}
NEEDS = {
    ("POST", "/v1/assessments"): "engineer",
    ("POST", "/v1/assessments/<id>/decision"): "reviewer",
    ("GET", "/review"): "reviewer",
    ("POST", "/assessments/<id>"): "reviewer",
    ("GET", "/history"): "admin",
    ("GET", "/v1/audit"): "admin",
    ("GET", "/v1/webhooks"): "admin",
    ("POST", "/v1/webhooks"): "admin",
    ("DELETE", "/v1/webhooks/<id>"): "admin",
    ("GET", "/v1/webhooks/<id>/deliveries"): "admin",
}
SECRET = "Confidential-4711"


def _routes():
    with tempfile.TemporaryDirectory() as folder, running(Path(folder), background=False) as app:
        rules = [rule for rule in app.url_map.iter_rules() if not rule.endpoint.endswith("static")]
    return sorted((method, rule.rule) for rule in rules for method in rule.methods - {"HEAD", "OPTIONS"})


ROUTES = _routes()
GUARDED = [route for route in ROUTES if route[1] not in PUBLIC]


@pytest.fixture(scope="module")
def owner(site):
    org = Organisation(site)
    case = CERTAIN | {"name": SECRET}
    org.assessment = org.engineer.submit(case, reference=SECRET, revises=org.engineer.submit(case))
    # Added last, so that it has nothing to deliver.
    org.webhook = org.admin.post("/v1/webhooks", {"url": f"{site.url}/{SECRET}"}).json()["id"]
    org.without = {role: org.member(f"not {role}", *set(ROLES) - {role}) for role in ROLES}
    org.outsider = Organisation(site).member("outsider", *ROLES)
    return org


def call(client, owner, method, rule):
    identifier = owner.webhook if "webhooks" in rule else owner.assessment if "assessments" in rule else "staged"
    path = re.sub("<[^>]+>", identifier, rule)
    decision = {"decision": "rejected", "reason": "No."}
    if method == "GET":
        return client.get(path)
    if rule.startswith("/v1"):
        return client.request(method, path, json=decision)
    return client.request(method, path, data=decision | {"csrf": "token"}, cookies={"hazbound_csrf": "token"})


def test_the_table_of_roles_names_real_routes():
    assert set(NEEDS) <= set(GUARDED)


@pytest.mark.parametrize(("method", "rule"), GUARDED)
def test_no_key_and_a_wrong_key_are_refused(site, owner, method, rule):
    for client in (Client(site), Client(site, owner.admin.key[:-1] + "!")):
        response = call(client, owner, method, rule)
        if rule.startswith("/v1"):
            assert (response.status_code, response.headers["WWW-Authenticate"]) == (401, "Bearer")
        else:
            assert (response.status_code, response.headers["Location"].partition("?")[0]) == (303, "/sign-in")


@pytest.mark.parametrize(("method", "rule"), GUARDED)
def test_a_route_takes_the_roles_that_it_should(owner, method, rule):
    if role := NEEDS.get((method, rule)):
        assert call(owner.without[role], owner, method, rule).status_code == 403
    else:
        for client in (owner.engineer, owner.reviewer, owner.admin):
            assert call(client, owner, method, rule).status_code in (200, 302, 303, 400, 404, 415, 422)


@pytest.mark.parametrize(("method", "rule"), GUARDED)
def test_another_organisation_sees_and_changes_nothing(owner, method, rule):
    log = owner.admin.get("/v1/audit").json()
    response = call(owner.outsider, owner, method, rule)
    assert response.status_code < 500
    assert SECRET not in response.text
    if re.search("(assessments|webhooks)/<", rule):
        assert response.status_code == 404
    assert owner.admin.get("/v1/audit").json() == log


def test_another_organisations_record_cannot_be_revised_or_compared(owner):
    outsider = owner.outsider
    assert outsider.post(f"/v1/assessments?revises={owner.assessment}", CERTAIN).status_code == 422
    own = outsider.submit()
    assert outsider.get(f"/v1/assessments/{own}/comparison", **{"with": owner.assessment}).status_code == 404


def test_public_routes_need_no_key(site, owner):
    for path in ("/healthz", "/openapi.json", "/docs", "/sign-in"):
        assert Client(site).get(path).status_code == 200


def test_the_command_makes_lists_and_revokes_keys(site, cli):
    made = json.loads(cli(site, "keys", "create", "gate", "--role", "admin", "--json").stdout)
    client = Client(site, made["key"])
    assert client.get("/v1/webhooks").status_code == 200
    assert Client(site).request("GET", "/v1/webhooks", {"X-API-Key": made["key"]}).status_code == 200
    with site.database.read() as connection:
        stored = str([connection.execute(metadata.tables[name].select()).all() for name in ("keys", "audit")])
    listing = cli(site, "keys", "list").stdout
    assert made["id"] in listing
    assert made["key"][-30:] not in stored + listing
    assert cli(site, "keys", "revoke", made["id"]).exit_code == 0
    assert client.get("/v1/webhooks").status_code == 401
    assert cli(site, "keys", "revoke", "nonesuch").exit_code == 2
    assert cli(site, "keys", "create", " ", "--role", "admin").exit_code == 2


def test_a_browsers_cookie_does_not_serve_another_sites_page(site, org):
    def submit(headers):
        return Client(site).post("/v1/assessments", CERTAIN, headers=headers, cookies={KEY_COOKIE: org.engineer.key})

    assert submit({"Origin": site.url}).status_code == 201
    assert submit({"Origin": "http://elsewhere.invalid"}).status_code == 403
    assert submit({"Sec-Fetch-Site": "same-site"}).status_code == 403


def test_with_no_keys_only_the_local_user_is_served(tmp_path):
    with running(tmp_path, background=False) as app:
        client = app.test_client()
        for host in ("localhost", "127.0.0.1:8000", "[::1]:8000"):
            assert client.get("/v1/audit", headers={"Host": host}).status_code == 200
        for host in ("rebound.invalid", "localhost.invalid:8000", "127.0.0.1.invalid"):
            assert client.get("/v1/audit", headers={"Host": host}).status_code == 403
        assert client.get("/v1/audit", environ_base={"REMOTE_ADDR": "192.0.2.1"}).status_code == 403
        assert client.post("/v1/webhooks", json={}, headers={"Origin": "null"}).status_code == 403

        key = key_for(app, "first", "admin")
        assert client.get("/v1/audit").status_code == 401
        assert client.get("/v1/audit", headers=key | {"Host": "permits.invalid"}).status_code == 200
        keys = app.extensions["hazbound"].keys
        keys.revoke(keys.list()[0]["id"])
    with running(tmp_path, background=False) as app:
        assert app.test_client().get("/v1/audit").status_code == 401


def test_with_no_keys_the_service_refuses_to_listen_elsewhere(tmp_path):
    command = [
        sys.executable,
        "-m",
        "hazbound_service",
        "serve",
        "--host",
        "0.0.0.0",
        "--port",
        "0",
        "--data",
        tmp_path,
    ]
    refused = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert refused.returncode == 2
    assert "hazbound keys create" in refused.stderr


def test_a_trusted_proxy_says_where_a_request_came_from(tmp_path):
    with Deployment(tmp_path, trusted_proxy="127.0.0.1") as proxied:
        client = Client(proxied.start())
        assert client.get("/v1/audit").status_code == 200
        assert client.request("GET", "/v1/audit", {"X-Forwarded-For": "192.0.2.1"}).status_code == 403
