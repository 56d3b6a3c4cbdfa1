"""Rule sets are found through entry points. A broken one is reported by name, and the others go on working."""

from functools import cache
from importlib.metadata import EntryPoint, entry_points

from hazbound.errors import CaseError, Fault, quoted, with_suggestion
from hazbound.ruleset import RuleSet
from hazbound.text import Text, _

GROUP = "hazbound.rulesets"


def find_ruleset(name: str) -> RuleSet:
    """Load and return only the rule set with this id, or raise `CaseError`."""
    if name not in _installed():
        message = _("Unknown rule set “{name}”. Installed: {known}.", name=quoted(name), known=", ".join(_installed()))
        raise CaseError([Fault("ruleset", with_suggestion(message, name, _installed()))])
    found = _load(name)
    if isinstance(found, Text):
        raise CaseError([Fault("ruleset", found)])
    return found


def rulesets() -> dict[str, RuleSet]:
    """Return the installed rule sets that can be loaded, by id."""
    return {name: found for name in _installed() if isinstance(found := _load(name), RuleSet)}


def broken_rulesets() -> dict[str, Text]:
    """Return the cause for each installed rule set that cannot be loaded, by id."""
    return {name: found for name in _installed() if isinstance(found := _load(name), Text)}


@cache
def _installed() -> dict[str, list[EntryPoint]]:
    found: dict[str, list[EntryPoint]] = {}
    for point in sorted(entry_points(group=GROUP), key=lambda point: point.name):
        found.setdefault(point.name, []).append(point)
    return found


@cache
def _load(name: str) -> RuleSet | Text:
    """Return the rule set, or the cause if it cannot be loaded."""
    points = _installed()[name]
    try:
        if len(points) > 1:
            raise LookupError("several packages claim this id")
        ruleset = points[0].load()
        if not isinstance(ruleset, RuleSet):
            raise TypeError("it is not a RuleSet")
        if ruleset.id != name:
            raise ValueError(f"its id is {ruleset.id!r}")
        ruleset.schema.describe({})  # A faulty schema fails here, and not later in a request.
    except (Exception, SystemExit) as error:
        return _(
            "The rule set “{name}” ({target}) cannot be loaded: {reason}",
            name=name,
            target=", ".join(point.value for point in points),
            reason=f"{type(error).__name__}: {error}",
        )
    return ruleset
