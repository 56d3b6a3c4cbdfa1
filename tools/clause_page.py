"""Write docs/clauses.md, which leads from a clause to its function and its tests: python tools/clause_page.py"""

import ast
import pkgutil
import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

import hazbound_rules
from hazbound.authoring import Citation, Formula, formula, step

ROOT = Path(__file__).resolve().parents[1]
PAGE = ROOT / "docs" / "clauses.md"
TESTS = ROOT / "tests"
NO_DOCUMENT = "No citation"
CHOSEN_AT_RUN_TIME = "Citation chosen at run time"
OPENING = """\
# Clauses, functions and tests

This page leads from a clause of a regulation or paper to the function that computes it, and to the tests of that
function. `python tools/clause_page.py` writes it from the code, and a test fails if it is out of date.

Functions are named as in `hazbound_rules`. Tests are named as under `tests/`. Limits and table values are not listed
here: they are in the `.toml` files beside the functions, each with its clause.

## Rules that are not formulas

| Rule | Source | Module | Tested by |
|---|---|---|---|
{rules}

## How to read the tables

A row is a **formula**, which has a name and a citation of its own, or a **step**, which is a cited value inside a
larger function. The trace of a result shows both by their symbols; `…` means that the symbol varies. A formula that is
made on demand is listed under its **factory**, the function that makes it.

A test is **direct** if its source code names the function, itself or through a helper or constant of the same file. A
file of `validation/sources` counts as one test. An example in the function's docstring also counts, because the tests
run it. Where several documents print one formula, the rows share one function, and so they share its tests.

Tests are found by reading their code, not by running it. A direct test uses the function, but may check only a part
of it, or only a result that follows from it.

**Of the {formulas} formulas, {tested} have a direct test and {untested} have none.** A row with none may still be
computed in a test of a whole case, such as those that compare a rule set with a separate calculation or with
[published figures](validation.md). This page does not establish that. The tests of
[monotone directions](monotone-formulas.md), which run for every formula that declares one, are not counted.
"""


class OtherRule(NamedTuple):
    """This is a rule that is not a formula. `tests` is written by hand, with its files in backquotes."""

    title: str
    source: str
    module: str
    tests: str


OTHER_RULES = [
    OtherRule(
        "The table of categories",
        "SP 12.13130.2009, table 2, cl. 7.2 and 7.3; DSTU B V.1.1-36:2016",
        "outdoor.category_table",
        "The cases of `outdoor/category_cases.toml`, for every row and both sides of every limit, which "
        "`outdoor/test_category_cases.py` runs",
    ),
    OtherRule(
        "The event tree of ignition",
        "EMERCOM Order 533, table П2.1",
        "order533.ignition",
        "Every row in `emercom/test_ignition.py`. Whole sites in `emercom/test_whole_site.py`, against the separate "
        "calculation in `emercom/plain_site.py`",
    ),
    OtherRule(
        "The curves of detonation",
        "EMERCOM Order 533, (П3.40) and (П3.41); EMERCOM Order 404",
        "order533.detonation",
        "Separately computed pressures in `validation/sources/emercom.py`; impulses in `emercom/test_detonation.py`",
    ),
]


class Calculation(NamedTuple):
    """This is one row of the page: a formula or a cited step."""

    document: str
    place: str
    symbol: str
    name: str
    is_step: bool
    function: object
    """Tests of this object are direct. It is None if no test can name the function."""
    factory: object = None
    """This function makes the formula on demand."""


def page() -> str:
    rows = sorted({row for module in _rule_modules() for row in _calculations(module)}, key=_order)
    formulas = [row for row in rows if not row.is_step]
    tested = sum(bool(_direct_tests(row.function)) for row in formulas)
    rules = "\n".join(map(_rule_row, OTHER_RULES))
    lines = [OPENING.format(rules=rules, formulas=len(formulas), tested=tested, untested=len(formulas) - tested)]
    for document in dict.fromkeys(row.document for row in rows):
        lines += [f"## {document}", "", "| Place | Symbol | Function | Direct tests |", "|---|---|---|---|"]
        lines += [_table_row(row) for row in rows if row.document == document]
        lines.append("")
    return "\n".join(lines)


# The page


def _rule_row(rule: OtherRule) -> str:
    module = import_module(f"hazbound_rules.{rule.module}")
    for file in re.findall("`(.+?)`", rule.tests):
        if not (TESTS / file).exists():
            raise FileNotFoundError(file)
    link = Path(module.__file__).relative_to(Path(hazbound_rules.__file__).parent).as_posix()
    return f"| {rule.title} | {rule.source} | [`{rule.module}`](../rules/hazbound_rules/{link}) | {rule.tests} |"


def _table_row(row: Calculation) -> str:
    tests = "<br>".join(_direct_tests(row.function)) or "**None**"
    if through_factory := _direct_tests(row.factory):
        tests += ". Its factory is named by " + ", ".join(through_factory)
    kind = "A step of " if row.is_step else ""
    return f"| {row.place} | `{row.symbol}` | {kind}`{row.name}` | {tests} |"


def _order(row: Calculation) -> tuple[object, ...]:
    """Sort by document and place, with numbers as numbers, so that (В.2) comes before (В.10)."""
    place = re.sub(r"\d+", lambda number: number[0].zfill(4), row.place)
    return row.document in (NO_DOCUMENT, CHOSEN_AT_RUN_TIME), row.document, place, row.is_step, row.name, row.symbol


# The formulas and steps


def _rule_modules() -> list[ModuleType]:
    return [import_module(found.name) for found in pkgutil.walk_packages(hazbound_rules.__path__, "hazbound_rules.")]


def _calculations(module: ModuleType) -> Iterator[Calculation]:
    prefix = module.__name__.removeprefix("hazbound_rules.")
    for statement in _parsed(Path(module.__file__)).body:
        for name in _defined_names(statement):
            member = vars(module).get(name)
            # A plain assignment of another module's formula is only a second name for it.
            is_alias = isinstance(statement, ast.Assign) and not isinstance(statement.value, ast.Call)
            if isinstance(member, Formula) and not is_alias:
                symbol, _label, _unit, citation = member._name
                yield Calculation(*_cited(citation), symbol, f"{prefix}.{name}", False, _code_of(member))
        if isinstance(statement, ast.FunctionDef):
            yield from _inside(statement, module, f"{prefix}.{statement.name}", vars(module)[statement.name])
        elif isinstance(statement, ast.ClassDef):
            for method in statement.body:
                if isinstance(method, ast.FunctionDef):
                    yield from _inside(method, module, f"{prefix}.{statement.name}.{method.name}", None)


def _inside(function: ast.FunctionDef, module: ModuleType, name: str, member: object) -> Iterator[Calculation]:
    """Yield the formulas that a function makes on demand, and its cited steps."""
    own_decorators = set(function.decorator_list)
    for call in ast.walk(function):
        if not isinstance(call, ast.Call) or call in own_decorators:
            continue
        callee = _resolved(call.func, vars(module))
        arguments = call.args
        keywords = {keyword.arg: keyword.value for keyword in call.keywords}
        if isinstance(callee, partial) and callee.func is formula:
            cited = _cited(callee.keywords.get("source"))
            yield Calculation(*cited, callee.args[0], name, False, None, _code_of(member))
        elif callee is formula or (callee is step and "source" in keywords):
            symbol = arguments[0].value if isinstance(arguments[0], ast.Constant) else "…"
            cited = _cited_by(keywords.get("source"), function, module)
            if callee is formula:
                yield Calculation(*cited, symbol, name, False, None, _code_of(member))
            else:
                yield Calculation(*cited, symbol, name, True, _code_of(member))


def _cited_by(source: ast.expr | None, function: ast.FunctionDef, module: ModuleType) -> tuple[str, str]:
    """Return the document and the place that a `source=` argument cites."""
    if source is None:
        return _cited(None)
    if isinstance(source, ast.Name):
        assigned = [node.value for node in ast.walk(function) if _assigned_names(node) == [source.id]]
        source = assigned[0] if len(assigned) == 1 else source
    local_names = {node.arg for node in ast.walk(function) if isinstance(node, ast.arg)}
    local_names.update(name for node in ast.walk(function) for name in _assigned_names(node))
    if any(isinstance(node, ast.Name) and node.id in local_names for node in ast.walk(source)):
        return CHOSEN_AT_RUN_TIME, "–"
    return _cited(eval(ast.unparse(source), dict(vars(module))))


def _cited(citation: Citation | None) -> tuple[str, str]:
    if citation is None:
        return NO_DOCUMENT, "–"
    return str(citation.document.name), str(citation.place or "–")


# The tests


def _direct_tests(function: object) -> list[str]:
    if function is None:
        return []
    has_example = re.search(rf">>> .*\b{function.__name__}\(", function.__doc__ or "")
    return (["The example in its docstring"] if has_example else []) + sorted(_tests_by_function()[function])


@cache
def _tests_by_function() -> dict[object, set[str]]:
    found = defaultdict(set)
    for file in sorted([*TESTS.rglob("test_*.py"), *TESTS.glob("validation/sources/*.py")]):
        tree = _parsed(file)
        imported = _imported_rules(tree)
        definitions = {name: statement for statement in tree.body for name in _defined_names(statement)}
        path = file.relative_to(TESTS).as_posix()
        for name in definitions:
            if name.startswith("test_") or name == "FIGURES":
                title = f"`{path}`" if name == "FIGURES" else f"`{path}::{name}`"
                for function in _named_functions(name, definitions, imported):
                    found[function].add(title)
    return found


def _imported_rules(tree: ast.Module) -> dict[str, object]:
    """Return what a file imports from the rule sets, by its names in that file."""
    imported: dict[str, object] = {}
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("hazbound_rules"):
            for alias in node.names:
                imported[alias.asname or alias.name] = getattr(import_module(node.module), alias.name)
    return imported


def _named_functions(test: str, definitions: dict[str, ast.stmt], imported: dict[str, object]) -> Iterator[object]:
    """Yield the functions that a test names, itself or through the other definitions of its file."""
    reached = [test]
    for name in reached:
        for node in ast.walk(definitions[name]):
            if isinstance(node, ast.Name) and node.id in definitions and node.id not in reached:
                reached.append(node.id)
            member = _resolved(node, imported)
            if callable(member):
                yield _code_of(member)


# Reading source code


def _parsed(file: Path) -> ast.Module:
    return ast.parse(file.read_text(encoding="utf-8"))


def _defined_names(statement: ast.stmt) -> list[str]:
    return [statement.name] if isinstance(statement, ast.FunctionDef) else _assigned_names(statement)


def _assigned_names(node: ast.AST) -> list[str]:
    if isinstance(node, ast.Assign):
        targets = node.targets
    elif isinstance(node, ast.AnnAssign):
        targets = [node.target]
    else:
        return []
    return [inner.id for target in targets for inner in ast.walk(target) if isinstance(inner, ast.Name)]


def _resolved(node: ast.AST, names: dict[str, object]) -> object:
    """Return what a name such as `blast.overpressure` refers to, or None."""
    if isinstance(node, ast.Name):
        return names.get(node.id)
    if isinstance(node, ast.Attribute):
        owner = _resolved(node.value, names)
        return getattr(owner, node.attr, None) if isinstance(owner, ModuleType) else None
    return None


def _code_of(member: object) -> object:
    """Return the plain function inside a formula or a factory. All citations of one formula share it."""
    return getattr(member, "__wrapped__", member)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
