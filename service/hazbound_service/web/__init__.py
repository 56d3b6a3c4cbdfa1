"""This package serves the pages: forms made from a rule set's schema, results, the permit workflow and registers."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from flask import Flask


def register(app: "Flask") -> None:
    # The import is late because worker processes import `web.work` and have no need of Flask.
    from hazbound_service.web.site import attach

    attach(app)
