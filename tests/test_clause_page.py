"""The page of clauses is current, lists every formula, and credits a test only with what that test names."""

import ast

import clause_page
from declarations import declarations


def test_the_page_is_current():
    assert clause_page.PAGE.read_text(encoding="utf-8") == clause_page.page(), "run python tools/clause_page.py"


def test_it_lists_the_formulas_that_are_found_by_running_the_code():
    text = clause_page.PAGE.read_text(encoding="utf-8")
    assert [each.owner for each in declarations().values() if f"| `{each.owner}` |" not in text] == []


def test_a_test_is_credited_through_its_own_helpers_only():
    tree = ast.parse(
        "from hazbound_rules.sp12 import blast as wave, gas\n"
        "def helper(): return wave.impulse(1, 30)\n"
        "def unused(): return gas.density(16, 20)\n"
        "def test_it(): assert helper()\n"
    )
    definitions = {statement.name: statement for statement in tree.body[1:]}
    named = clause_page._named_functions("test_it", definitions, clause_page._imported_rules(tree))
    assert [function.__name__ for function in named] == ["impulse"]
