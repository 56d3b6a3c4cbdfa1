"""Every direction that a rule set declares is found, sampled, and proved unless it is listed with a reason."""

import sys
from textwrap import dedent

import pytest

import monotone_page
from declarations import SAMPLED, declarations, unaccounted_for
from hazbound.testing import assert_monotone, assert_provably_monotone
from hazbound_rules.factories import factory


@pytest.mark.parametrize("name", declarations())
def test_a_declaration_holds_on_samples(name):
    assert_monotone(declarations()[name].formula)


@pytest.mark.parametrize("name", declarations())
def test_a_declaration_is_proved(name):
    """Where a true direction cannot be proved, give the reason in `SAMPLED` and write the page again."""
    declaration = declarations()[name]
    assert_provably_monotone(declaration.formula, except_for=declaration.sampled)


def test_no_declaration_is_missed():
    assert unaccounted_for() == []


def test_every_excuse_belongs_to_a_formula():
    assert set(SAMPLED) <= {declaration.owner for declaration in declarations().values()}


def test_the_page_is_current():
    assert monotone_page.PAGE.read_text(encoding="utf-8") == monotone_page.page(), "run python tools/monotone_page.py"


def test_a_factory_takes_only_the_arguments_that_are_tested():
    make = factory(power=(1, 2), plus=(False, True))(lambda power, plus=False: [power, plus])
    assert [make(**arguments) for arguments in make.calls()] == [[1, False], [1, True], [2, False], [2, True]]
    assert make(2) is make(2)
    with pytest.raises(ValueError, match="not among the choices"):
        make(3)
    with pytest.raises(ValueError, match="every argument"):
        factory(power=(1, 2))(lambda power, plus=False: None)


PREAMBLE = """
from hazbound.authoring import Formula, Rising, formula
from hazbound_rules.factories import factory

RISING = {"x": Rising(0, 1)}

def _power(n):
    @formula("y", label="Power", monotone=RISING)
    def power(x):
        return x**n
    return power

@factory(n=(2, 3))
def hidden(n):
    power = _power(n)
    return lambda x: power(x)
"""
ESCAPES = {
    "a function that is no factory": """
        def make(n):
            @formula("y", label="Line", monotone=RISING)
            def line(x):
                return n * x
            return line
    """,
    "a branch that no choice takes": """
        @factory(n=(1,))
        def make(n):
            if n > 1:
                @formula("y", label="Line", monotone=RISING)
                def line(x):
                    return n * x
    """,
    "a helper called from outside a factory": "def make(n):\n    return _power(n)",
    "a helper called after the factory has returned": "@factory()\ndef make():\n    return lambda n: _power(n)",
    "a helper called at import": "POWERS = [_power(-1)]",
    "a formula without a name": "LINES = [formula('y', label='Line', monotone=RISING)(lambda x: x)]",
    "keywords from a mapping": "LINES = [formula('y', label='Line', **{'monotone': RISING})(lambda x: x)]",
    "the class itself": "LINES = [Formula(lambda x: x, ('y', 'Line', '', None), RISING)]",
}


@pytest.fixture
def package_with(tmp_path, monkeypatch):
    name = f"rules_{tmp_path.name}"

    def write(source):
        (tmp_path / name).mkdir()
        (tmp_path / name / "__init__.py").write_text(PREAMBLE + dedent(source), encoding="utf-8")
        monkeypatch.syspath_prepend(tmp_path)
        return name

    yield write
    sys.modules.pop(name, None)


def test_formulas_that_a_factory_keeps_to_itself_are_found(package_with):
    package = package_with("")
    assert list(declarations(package)) == ["hidden(n=2)", "hidden(n=3)"]
    assert unaccounted_for(package) == []


@pytest.mark.parametrize("escape", ESCAPES)
def test_a_declaration_that_would_go_untested_is_reported(package_with, escape):
    assert len(unaccounted_for(package_with(ESCAPES[escape]))) == 1
