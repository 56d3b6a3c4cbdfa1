"""The pages say what to state and lead to the field, and the form closes nothing by itself."""

import json

import pytest
from flask import render_template_string

import toy
from browsing import Document
from hazbound import check
from hazbound.authoring import Choice, Flag, Inputs, Open, Quantity
from hazbound.registry import rulesets
from hazbound_service.web.form.case_form import CaseForm
from open_cases import DIESEL, IDLE, REGISTER, SUM, as_first_released, depot

SENTENCE = "Say which diesel (s1): the winter grade gives “Category B (Бз)”, but the summer grade gives"


def checked(visit, case):
    return visit.upload(json.dumps(case).encode()).press("check")


def focused(page):
    """The cell that a browser without JavaScript puts the cursor in."""
    return [attributes["name"] for _tag, attributes in page.tags if "autofocus" in attributes]


def is_open(page, box):
    return next("open" in attributes for _tag, attributes in page.tags if attributes.get("id") == box)


def drawn(app, template, **values):
    with app.test_request_context("/"):
        return Document(render_template_string(template, lang="en", token="", pictures={}, **values))


def result_page(app, result):
    template = """{% import "result.html" as draw with context %}
        {% call(question) draw.verdict(result) %}{{ question.text }}{% endcall %}{{ draw.findings(result) }}"""
    return drawn(app, template, result=result).text


def test_the_sentence_leads_to_its_field_and_stating_it_settles_the_verdict(visit):
    text = checked(visit, DIESEL).page.text
    assert SENTENCE in text.partition("Ranges against")[0]
    assert "not accurate enough" not in text
    assert "open value the winter grade the summer grade" in text.partition("Witnesses")[2]
    visit.press("state:sources.0.substance.base")
    assert focused(visit.page) == ["case.sources.0.substance.base:text"]
    assert SENTENCE in visit.notes("case.sources.0.substance.base")
    visit.press("check", {"case.sources.0.substance.base:text": "summer diesel"})
    assert "Category V (Вз): certain" in visit.page.text
    assert "What to state" not in visit.page.text


def test_a_field_in_a_folded_item_of_a_long_list_is_unfolded(visit):
    assert "Further values to state 3" in checked(visit, depot(8)).page.text
    page = visit.press("state:sources.6.substance.flash_point").page
    assert focused(page) == ["case.sources.6.substance.flash_point:value"]
    assert is_open(page, "case.sources.6")
    assert is_open(page, "case.sources.6.substance:rare")
    assert not is_open(page, "case.sources.5")
    assert json.loads(visit.press("save").data) == depot(8)


@pytest.mark.parametrize(
    ("path", "name"),
    [
        ("sources.0.substance", "case.sources.0.substance.base"),
        ("sources.0.substance.antoine.b", "case.sources.0.substance.antoine.b"),
        ("sources.0.volume.delta", "case.sources.0.volume"),
        ("sources.7.volume", "case.sources"),
        ("nothing.of.the.kind", None),
        ("", None),
    ],
)
def test_a_path_leads_to_the_nearest_control(path, name):
    form = CaseForm(rulesets()["ua-outdoor"].json_schema(), DIESEL)
    form.seek(path)
    assert (form.sought and form.sought.name) == name


def test_a_stored_assessment_leads_to_the_field_only_for_those_who_can_revise_it(city):
    engineer = checked(city.visit("engineer"), DIESEL).press("submit")
    stored = engineer.response.request.path
    (link,) = [tag["href"] for _name, tag in engineer.page.tags if "field=" in tag.get("href", "")]
    reviewer = city.visit("reviewer").open(stored)
    assert SENTENCE in reviewer.page.text
    assert "field=" not in reviewer.page.html

    assert focused(engineer.open(link).page) == ["case.sources.0.substance.base:text"]
    assert SENTENCE in engineer.notes("case.sources.0.substance.base")
    engineer.press("check", {"case.sources.0.substance.base:text": "summer diesel"}).press("submit")
    assert "revision 2" in engineer.page.text
    assert "field=" not in engineer.open(stored).page.html


def test_a_row_of_a_register_leads_to_the_field(visit):
    visit.open("/registers").press("check", {"ruleset": "ru-outdoor"}, {"file": ("a.csv", REGISTER.encode())})
    assert "Verdicts that depend on a value left unstated: 1" in visit.page.text
    visit.press("open:0:sources.0.substance.flash_point")
    assert focused(visit.page) == ["case.sources.0.substance.flash_point:value"]
    assert "State “Flash point” (=1+1)" in visit.notes("case.sources.0.substance.flash_point")


def test_a_users_name_stays_text_in_the_sentence(visit):
    checked(visit, depot(1, '<b>"a_{{{}}}'))
    for page in (visit.page, visit.press("state:sources.0.substance.flash_point").page):
        assert '(<b>"a_{1}): 29' in page.text.replace("\N{WORD JOINER}", "")


@pytest.mark.parametrize("spread", [{}, {"spread": False}, {"spread": True}])
def test_the_spread_keeps_its_three_states(visit, spread):
    case = depot(1)
    case["sources"][0]["substance"] = {"base": "butyl acetate", **spread}
    visit.upload(json.dumps(case).encode())
    saved = json.loads(visit.press("save", {"case.sources.0.substance.molar_mass:value": "116"}).data)
    assert saved["sources"][0]["substance"] == {"base": "butyl acetate", "molar_mass": 116, **spread}


def test_an_open_default_is_neither_offered_as_settled_nor_sent(app):
    fields = {
        "wind": Quantity("Wind", "m/s", default=1, source=Open.between(0, 9, "Made up.")),
        "soil": Choice("Soil", {"clay": "Clay", "sand": "Sand"}, default="clay", source=Open.among(["sand"], "So.")),
        "fenced": Flag("Fenced", default=True, source=Open.among([False], "Made up.")),
    }
    form = CaseForm(toy.ruleset(None, Inputs.from_dict(fields)).json_schema(), {})
    template = """{% import "controls.html" as controls with context %}
        <form>{% for name in names %}{{ controls.draw(form.root.members[name]) }}{% endfor %}</form>"""
    page = drawn(app, template, form=form, names=fields)
    assert page.text.count("left open") == 3
    assert "default" not in page.text
    assert set(page.forms[0]["cells"].values()) == {""}


@pytest.mark.parametrize("name", rulesets())
def test_no_rule_set_offers_an_open_default_as_settled(name):
    rules = rulesets()[name]
    for entry in check(rules.example, advice=False).to_dict()["assumptions"]:
        if "open" in entry:
            form = CaseForm(rules.json_schema(), json.loads(json.dumps(rules.example)))
            form.seek(entry["input"])
            assert form.sought.name == f"case.{entry['input']}"
            assert form.sought.schema.get("x-open") or form.sought.schema.get("default") is None


def test_assumptions_show_their_kinds_and_readings_their_combinations(app):
    text = result_page(app, toy.check(SUM, x=5))
    assert all(words in text for words in ("0.5 m open value", "Margin: 1 cautious", "Fee: 1 prescribed"))
    assert "Readings taken together The first point: more The second point: more → over: certain" in text
    assert "under: certain (depends on a disputed reading)" in text
    assert "Another reading of the regulation" not in text


def test_a_result_of_the_first_release_still_says_that_it_depends_on_a_reading(app):
    text = result_page(app, as_first_released(toy.check(SUM, x="7..9", gap=0)))
    assert "Another reading of the regulation gives another verdict." in text
    assert "The data are not accurate enough to decide." in text


def test_what_was_not_assessed_says_so_once_and_does_not_look_certain(app):
    template = """{% import "result.html" as draw with context %}{% import "parts.html" as parts with context %}
        {% call(question) draw.verdict(result) %}{% endcall %}{{ parts.verdict_tag(result.verdict) }}"""
    page = drawn(app, template, result=toy.check(IDLE, x=1))
    assert (page.html.count("Nobody is listed."), page.html.count("certain")) == (1, 0)
