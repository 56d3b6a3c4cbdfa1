from types import SimpleNamespace

import pytest

from browsing import Visit
from hazbound_service.app import services_of
from serving import running


@pytest.fixture(scope="package")
def app(tmp_path_factory):
    """With no keys, so that it serves the local user."""
    with running(tmp_path_factory.mktemp("local")) as app:
        yield app


@pytest.fixture
def visit(app):
    return Visit(app)


@pytest.fixture(scope="package")
def city(tmp_path_factory):
    """A permit services, with the keys of its people and of one stranger."""
    with running(tmp_path_factory.mktemp("city")) as app:
        people = {
            "engineer": ("місто", "Олена", ["engineer"]),
            "reviewer": ("місто", "Тарас", ["reviewer"]),
            "admin": ("місто", "Ірина", ["admin"]),
            "stranger": ("село", "Петро", ["engineer", "reviewer", "admin"]),
        }
        keys = {who: services_of(app).keys.create(*person)[0] for who, person in people.items()}
        yield SimpleNamespace(
            app=app,
            services=services_of(app),
            keys=keys,
            visit=lambda who, lang="en": Visit(app, lang).sign_in(keys[who]),
        )


@pytest.fixture
def receiver():
    """Questionable: the overpressure at 30 m lies on both sides of 5 kPa. Without advice, it needs no map."""
    substance = {"molar_mass": 16.04, "lfl": 5.28, "heat_of_combustion": 50}
    source = {"id": "1", "kind": "gas", "substance": substance, "volume": "0.82 ± 5 %", "pressure": "600 ± 30"}
    return {
        "ruleset": "ua-outdoor",
        "name": "Ресивер",
        "air_temperature": "35 ± 5",
        "sources": [source],
        "advice": False,
    }
