"""The application for a test: `with running(tmp_path) as app: app.test_client()...`."""

from contextlib import contextmanager

from hazbound_service.app import create_app, services_of
from hazbound_service.settings import Settings


@contextmanager
def running(folder, *, background=True, **settings):
    # On a loaded machine an ordinary check must still count as quick.
    app = create_app(Settings(data=folder, **{"quick_seconds": 60} | settings), background=background)
    try:
        yield app
    finally:
        services_of(app).close()


def key_for(app, name, *roles, organisation="city"):
    """Headers that sign a request in. Making the first key ends the local user's access."""
    key, _ = services_of(app).keys.create(organisation, name, roles)
    return {"Authorization": f"Bearer {key}"}
