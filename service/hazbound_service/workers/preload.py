"""The fork server imports this once, so that every worker starts with the rules, units and languages loaded."""

import gc
from contextlib import suppress

# The engine imports these late, so that the command starts quickly. Each worker would then load its own copy.
import mpmath  # noqa: F401
import scipy.special  # noqa: F401

import hazbound.advice  # noqa: F401
from hazbound.case import Case
from hazbound.registry import rulesets
from hazbound.text import LANGUAGES, Text
from hazbound_service.workers import assessments, worker  # noqa: F401

for _ruleset in rulesets().values():
    with suppress(Exception):
        Case(dict(_ruleset.example))

for _language in LANGUAGES:
    Text("certain").say(_language)

# The collector would otherwise write to these objects, and so copy their pages into every worker.
gc.freeze()
