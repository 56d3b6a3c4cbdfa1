"""Seeded requests, valid and invalid, made by Schemathesis from the OpenAPI document.

HAZBOUND_FUZZ_EXAMPLES=200 makes a longer run.
"""

import os

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import content_type_conformance, response_schema_conformance

from deployments import Deployment
from hazbound.registry import find_ruleset
from hazbound_service.application.principal import ROLES
from serving import key_for, running

EXAMPLES = int(os.environ.get("HAZBOUND_FUZZ_EXAMPLES", "6"))


@pytest.fixture(scope="module")
def app(mode, tmp_path_factory):
    with Deployment(tmp_path_factory.mktemp("fuzz"), mode) as deployment:
        values = dict(deployment.values)
        # Nothing runs in the background, so no made-up webhook address is ever called.
        with running(values.pop("data"), background=False, **values) as app:
            yield app


def test_no_request_gets_a_500_or_an_undocumented_answer(app):
    key, case = key_for(app, "fuzzer", *ROLES), dict(find_ruleset("ua-outdoor").example)
    stored = app.test_client().post("/v1/assessments", json=case, headers=key_for(app, "other", "engineer")).json["id"]
    schema = schemathesis.openapi.from_wsgi("/openapi.json", app)
    schema.config.generation.update(with_security_parameters=False)
    operations = [found.ok() for found in schema.get_all_operations()]
    routes = {rule.endpoint for rule in app.url_map.iter_rules() if rule.rule.startswith("/v1")}
    assert len(operations) == len(routes | {"/healthz"})
    statuses = set()

    for operation in operations:
        requests = st.one_of([operation.as_strategy(generation_mode=mode) for mode in schemathesis.GenerationMode])

        @seed(6)
        @settings(
            max_examples=EXAMPLES,
            database=None,
            deadline=None,
            phases=[Phase.generate],
            suppress_health_check=list(HealthCheck),
        )
        @given(requests, st.booleans())
        def answered_properly(request, real_id):
            if real_id and request.path.startswith("/v1/assessments/"):
                request.path_parameters = {"id": stored}
            response = request.call(headers=key)
            statuses.add(response.status_code)
            checks = [not_a_server_error, content_type_conformance, response_schema_conformance]
            request.validate_response(response, checks=checks)

        answered_properly()
    assert {200, 404, 422} <= statuses
    assert 401 not in statuses
