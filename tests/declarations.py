"""Finds every formula of the rule sets that declares monotone directions, and says which directions are only sampled.

Formulas are found by running the code. `unaccounted_for` reads the source instead, so that each checks the other.
"""

import ast
import pkgutil
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

from hazbound.graph.formula import Formula
from hazbound_rules.factories import Factory

_VIEW_FACTOR = (
    "The view factor is a difference of nearly equal arctangents. Far from a small flame, its slope is so much "
    "smaller than its terms that only tiny boxes show the sign, and in places rounding hides it."
)
_UPRIGHT_FLAME = dict.fromkeys(["diameter", "burning_rate", "air_density", "distance"], _VIEW_FACTOR)
SAMPLED = {
    "consequence.release.mach_number": {
        "g": "Near g = 1, two large terms of the slope differ by only 0.1 %, so a proof needs too many boxes.",
    },
    "order533.outflow.gas_flow": dict.fromkeys(
        ["pressure", "adiabatic_index"],
        "The branches for choked and subsonic flow meet exactly, but intervals cannot rule out a small jump there.",
    ),
    "order533.pool_fire.heat_flux": dict.fromkeys(["diameter", "height", "lean", "distance"], _VIEW_FACTOR),
    "screening.draining.released_mass": {
        "section": "The slope is a difference of two terms that become equal as the hole or the time goes to zero.",
    },
    "sp12.fireball.heat_flux": {
        "diameter": "Under the centre of the ball, the slope is exactly zero, as a difference of two rounded terms.",
    },
    "sp12.pool_fire.flux_formula": _UPRIGHT_FLAME,
    "sp12.pool_fire.tabled_flux_formula": _UPRIGHT_FLAME,
    "sp12.vapour.latent_heat": {
        "temperature": "At c = 273.2, the slope is exactly zero, as a difference of two rounded terms.",
    },
}
"""By formula or factory, the arguments whose directions are not proved, and why. All others must be proved."""


class Declaration(NamedTuple):
    """A formula, and the module's name for it or for the factory that makes it."""

    owner: str
    variant: str
    formula: Formula

    @property
    def directed(self):
        return [name for name, between in self.formula.monotone.items() if between.direction]

    @property
    def sampled(self):
        return SAMPLED.get(self.owner, {})


def _modules(package):
    root = import_module(package)
    return [root, *(import_module(found.name) for found in pkgutil.walk_packages(root.__path__, f"{package}."))]


def _members(package, kind):
    """Each once, under the name in the module that defines it; `cited` copies share their function."""
    found = {
        member.__wrapped__: member
        for module in _modules(package)
        for member in vars(module).values()
        if isinstance(member, kind) and member.__module__ == module.__name__
    }
    return [(f"{each.__module__}.{each.__name__}".removeprefix(f"{package}."), each) for each in found.values()]


def _made_by(factory, arguments):
    """Also the formulas that the factory keeps to itself."""
    with patch.object(Formula, "__init__", autospec=True, side_effect=Formula.__init__) as made:
        factory.function(**arguments)
    return [call.args[0] for call in made.call_args_list]


@cache
def declarations(package="hazbound_rules"):
    """Those at module level, and those that each factory makes from each combination of its arguments."""
    found = [Declaration(name, "", formula) for name, formula in _members(package, Formula) if formula.monotone]
    for name, factory in _members(package, Factory):
        for arguments in factory.calls():
            made = [formula for formula in _made_by(factory, arguments) if formula.monotone]
            call = f"({', '.join(f'{key}={value}' for key, value in arguments.items())})"
            for number, formula in enumerate(made, start=1):
                found.append(Declaration(name, call + (f" #{number}" if len(made) > 1 else ""), formula))
    return {each.owner + each.variant: each for each in sorted(found, key=lambda each: each[:2])}


def unaccounted_for(package="hazbound_rules"):
    """The places in the source that can declare directions which `declarations` does not find."""
    files = sorted(Path(import_module(package).__path__[0]).rglob("*.py"))
    statements = [(file, top) for file in files for top in ast.parse(file.read_text(encoding="utf-8")).body]
    found = {_place(each.formula.__wrapped__) for each in declarations(package).values()}
    factories = {_place(factory.function) for _, factory in _members(package, Factory)}

    def is_closed(file, top, helpers=()):
        """Whether it is a factory, or a helper that only factories reach."""
        if not isinstance(top, ast.FunctionDef) or top in helpers:
            return False
        if (file, _first_line(top)) in factories:
            return True
        users = [(path, other) for path, other in statements if _uses(other, top.name, is_local=path == file)]
        if not users or any(_uses_later(other, top.name) for _, other in users):
            return False
        return all(is_closed(*user, (*helpers, top)) for user in users)

    faults = []
    for file, top in statements:
        for site in filter(_declares, ast.walk(top)):
            function = _decorated_by(site, top)
            if function is None or (file, _first_line(function)) not in found:
                faults.append(f"{file.name}:{site.lineno} is not found: decorate a function in a module or a `factory`")
            elif function is not top and not is_closed(file, top):
                faults.append(f"{file.name}:{site.lineno} can be reached other than through a `factory`")
    return faults


def _place(function):
    return Path(function.__code__.co_filename), function.__code__.co_firstlineno


def _first_line(function):
    return min(node.lineno for node in [function, *function.decorator_list])


def _declares(node):
    if isinstance(node, ast.Call):
        return ast.unparse(node.func).split(".")[-1] in ("Formula", "Monotone")
    return (isinstance(node, ast.keyword) and node.arg == "monotone") or (
        isinstance(node, ast.Constant) and node.value == "monotone"
    )


def _decorated_by(site, top):
    for function in ast.walk(top):
        if any(site in ast.walk(decorator) for decorator in getattr(function, "decorator_list", ())):
            return function
    return None


def _uses(statement, name, is_local):
    return any(
        (isinstance(node, ast.Name) and node.id == name and is_local)
        or (isinstance(node, ast.Attribute) and node.attr == name)
        or (isinstance(node, ast.alias) and node.name == name)
        for node in ast.walk(statement)
    )


def _uses_later(statement, name):
    """Whether an inner function uses the name, which it can do after the factory has returned."""
    inner = (node for node in ast.walk(statement) if isinstance(node, ast.Lambda | ast.FunctionDef))
    return any(_uses(function, name, is_local=True) for function in inner if function is not statement)
