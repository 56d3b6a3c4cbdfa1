"""What the stated ranges cannot reach is left out of the model, so that the case is not asked for unused inputs."""

from hazbound.authoring import ALWAYS, NEVER, Condition, Expr, may_hold, minimum


def decided(condition: Condition) -> Condition:
    """Return `ALWAYS` or `NEVER` if the stated ranges settle the condition, and otherwise the condition itself."""
    if condition is ALWAYS or condition is NEVER:
        return condition
    if not may_hold(condition):
        return NEVER
    return condition if may_hold(~condition) else ALWAYS


def capped(value: Expr, cap: Expr) -> Expr:
    """Return the lesser of the two. A cap that lacks an input is dropped if it could not be reached anyway."""
    return value if cap.incomplete and not may_hold(value > cap) else minimum(value, cap)
