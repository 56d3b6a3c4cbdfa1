"""This module puts the Flask application together."""

import pkgutil
from importlib import import_module

from flask import Flask
from flask_smorest import Api

from hazbound import __version__
from hazbound.inputs.document import MAX_BYTES
from hazbound_service import api, web
from hazbound_service.http import swagger
from hazbound_service.http.access import guard
from hazbound_service.http.errors import answer_errors
from hazbound_service.http.observe import observe
from hazbound_service.services import Services
from hazbound_service.settings import Settings


def create_app(settings: Settings | None = None, *, background: bool = True) -> Flask:
    """Return the application. Without `background`, this process neither starts queued jobs nor delivers webhooks."""
    app = Flask(__name__, static_folder=None)
    app.config.update(
        API_TITLE="Hazbound", API_VERSION=__version__, OPENAPI_VERSION="3.1.0", MAX_CONTENT_LENGTH=MAX_BYTES
    )
    services = app.extensions["hazbound"] = Services(settings or Settings.from_environment())
    observe(app)
    app.before_request(guard)
    routes = Api(app)
    answer_errors(app)
    for module in pkgutil.iter_modules(api.__path__):
        routes.register_blueprint(import_module(f"{api.__name__}.{module.name}").blueprint)
    app.register_blueprint(swagger.blueprint)
    web.register(app)
    if background:
        services.start()
    return app


def services_of(app: Flask) -> Services:
    """Return the application's services. Close them when the application is no longer needed."""
    services: Services = app.extensions["hazbound"]
    return services
