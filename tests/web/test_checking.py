"""From the first page to a report, without JavaScript."""

import base64
import io
import json
import re

import pytest
from pypdf import PdfReader

import hazbound
from hazbound.registry import rulesets
from hazbound_service.web import template_helpers

HOSTILE = '"><script>alert(1)</script><b id=x>{{ 7*7 }}'


def checked(visit, case):
    return visit.upload(json.dumps(case).encode()).press("check")


@pytest.mark.parametrize("name", rulesets())
def test_every_rule_set_is_offered_and_its_blank_form_says_what_it_lacks(visit, name):
    assert f'href="/check/{name}?example=1"' in visit.open("/").page.html
    assert visit.open(f"/check/{name}").press("check").status == 422
    assert "This needs attention" in visit.page.text


def test_the_result_leads_with_the_verdict_and_rounds_its_bounds_outward(visit, receiver):
    text = checked(visit, receiver).page.text
    # SP 12.13130's formula (В.14) at the two corners gives 4.6603 and 5.1034 kPa.
    landmarks = ["questionable", "Ranges against their limits", "4.66 … 5.11", "Witnesses", "Steps at the nominal"]
    assert [text.index(words) for words in landmarks] == sorted(text.index(words) for words in landmarks)
    assert "<sup>0.33</sup>" in visit.page.html
    assert not re.search(r"[_^]\{", text)


def test_the_advice_and_the_map_of_a_questionable_case_are_shown(visit, receiver):
    del receiver["advice"]
    checked(visit, receiver)
    for advice in hazbound.check(receiver).to_dict()["advice"]:
        assert " ".join(advice["text"].split()) in visit.page.text
    pictures = [tag["src"] for name, tag in visit.page.tags if name == "img" and tag["alt"]]
    assert base64.b64decode(pictures[0].removeprefix("data:image/png;base64,")).startswith(b"\x89PNG")


def test_the_downloads_are_of_the_case_on_the_page(visit, receiver):
    checked(visit, receiver)
    assert json.loads(visit.press("result").data) == hazbound.check(receiver).to_dict()
    report = visit.press("pdf")
    assert "Ресивер" in PdfReader(io.BytesIO(report.data)).pages[0].extract_text()
    assert "attachment" in report.headers["Content-Disposition"]


def test_a_witness_can_be_checked_and_gives_its_outcome(visit, receiver):
    result = hazbound.check(receiver).to_dict()
    label = result["ruleset"]["outcomes"][result["witnesses"][-1]["outcome"]]["label"]
    assert f"{label}: certain" in checked(visit, receiver).press("check").page.text


def test_the_witnesses_of_a_sliced_case_name_each_combination(visit):
    distance = {"slices": [{"share": 0.25, "min": 60, "max": 80}, {"share": 0.75, "min": 500, "max": 900}]}
    bleve = {"id": "bleve", "model": "fireball-ccps", "frequency": "1e-8..1e-4", "mass": 40000, "distance": distance}
    weather = {"emissive_power": 350, "air_temperature": 20, "relative_humidity": 60}
    far = bleve | weather | {"id": "far", "distance": 5000}
    text = checked(visit, {"ruleset": "risk-threshold", "scenarios": [bleve | weather, far]}).page.text
    assert re.findall(r"(bleve #\d|far) · Frequency", text.partition("Witnesses")[2])[:3] == [
        "bleve #1",
        "bleve #2",
        "far",
    ]
    assert "0.25: 70 ±10 0.75: 700 ±200" in text


def two_fireballs():
    """Both models have a `mass`, but the first has the mass in the vessel and the second the mass in the fireball."""
    distance = {"slices": [{"share": 0.25, "min": 60, "max": 80}, {"share": 0.75, "min": 500, "max": 900}]}
    bleve = {"id": "bleve", "model": "fireball-ccps", "frequency": "1e-8..1e-4", "mass": "40000 ± 100"}
    weather = {"emissive_power": 350, "air_temperature": 20, "relative_humidity": 60}
    ball = {"id": "ball", "model": "fireball", "frequency": 1e-8, "mass": "9000 ± 100", "distance": 500}
    return {"ruleset": "risk-threshold", "scenarios": [bleve | weather | {"distance": distance}, ball], "advice": False}


def test_a_witness_input_after_a_sliced_item_has_its_own_label(visit):
    table = checked(visit, two_fireballs()).page.text.partition("Witnesses")[2].partition("Check this case")[0]
    assert re.findall(r"(bleve #\d|ball) · (Mass in the \w+)", table) == [
        ("bleve #1", "Mass in the vessel"),
        ("bleve #2", "Mass in the vessel"),
        ("ball", "Mass in the fireball"),
    ]


def test_the_witness_of_a_stored_result_without_origins_still_names_its_inputs():
    result = hazbound.check(two_fireballs()).to_dict()
    for witness in result["witnesses"]:
        del witness["origins"]
    entry = template_helpers.witness_input(result, "scenarios.1.mass")
    assert (entry["subject"], entry["label"]) == ("bleve #2", "Mass in the vessel")


def test_a_design_limit_is_asked_for_by_labels(visit, receiver):
    typed = {"case.design_limit.input:text": "Source 1 · Volume of the vessel", "case.design_limit.max:text": "2"}
    typed["case.design_limit.outcome:text"] = rulesets()["ua-outdoor"].outcomes["D"].label
    assert visit.upload(json.dumps(receiver).encode()).press("check", typed).status == 200
    assert json.loads(visit.press("save").data)["design_limit"] == {
        "input": "sources.0.volume",
        "max": 2,
        "outcome": "D",
    }


def test_errors_stand_beside_their_fields_and_outlast_other_changes(visit, receiver):
    typed = {"case.sources.0.volume:value": "a lot", "case.sources.0.pressure:unit": "kg", "case.name:text": "Kept"}
    assert visit.upload(json.dumps(receiver).encode()).press("check", typed).status == 422
    for _again in range(2):
        assert "Cannot read “a lot”" in visit.notes("case.sources.0.volume")
        assert "Wrong dimension" in visit.notes("case.sources.0.pressure")
        assert {cell: visit.cell(cell) for cell in typed} == typed
        visit.press("add:case.sources")


def test_a_long_list_sends_only_the_items_that_are_open_or_faulty(visit, receiver):
    receiver["sources"] = [receiver["sources"][0] | {"id": f"{number}"} for number in range(100)]
    receiver["sources"][70]["volume"] = -1
    visit.upload(json.dumps(receiver).encode()).press("open:case.sources.3")
    assert re.findall(r'name="case\.sources\.(\d+)\.volume:value"', visit.page.html) == ["3", "70"]
    assert json.loads(visit.press("save").data) == receiver


def test_of_many_faulty_items_the_first_are_open_and_the_rest_are_marked(visit, receiver):
    receiver["sources"] = [receiver["sources"][0] | {"id": f"{number}", "volume": -1} for number in range(30)]
    text = visit.upload(json.dumps(receiver).encode()).page.text
    assert "marked below: 10" in text
    assert text.count("with errors") == 10


def test_a_users_text_stays_text(visit, receiver):
    receiver |= {"name": HOSTILE, "project": {"site": "</textarea>\n" + HOSTILE}}
    receiver["sources"][0] |= {"id": HOSTILE, "volume": {"value": 0.82, "delta": 0.04, "source": HOSTILE}}
    pages = [
        checked(visit, receiver).page,
        checked(visit, receiver | {HOSTILE: HOSTILE, "air_temperature": HOSTILE}).page,
    ]
    for page in pages:
        assert HOSTILE in page.text
        assert all(tag.get("id") != "x" and (name != "script" or "src" in tag) for name, tag in page.tags)


@pytest.mark.parametrize("url", ["/", "/check/ua-outdoor?example=1", "/sign-in", "/verify", "/registers", "/nowhere"])
def test_pages_forbid_inline_and_foreign_code_and_need_none(visit, url):
    policy = visit.open(url).response.headers["Content-Security-Policy"]
    assert {"default-src 'none'", "script-src 'self'", "frame-ancestors 'none'"} <= set(policy.split("; "))
    assert "unsafe" not in policy
    for _name, tag in visit.page.tags:
        assert not [name for name in tag if name == "style" or (name.startswith("on"))]
        assert not re.match(r"\w+:|//", tag.get("src") or tag.get("href") or "")


def test_every_form_is_refused_without_its_token_or_from_another_site(app, visit):
    token = visit.open("/").cell("csrf")
    rules = [rule for rule in app.url_map.iter_rules() if rule.endpoint.startswith("pages.") and "POST" in rule.methods]
    assert len(rules) >= 7
    for url in (re.sub("<.*>", "ua-outdoor", rule.rule) for rule in rules):
        assert visit.client.post(url, data={"csrf": "wröng"}).status_code == 403
        assert app.test_client().post(url, data={"csrf": ""}).status_code == 403
        assert visit.client.post(url, data={"csrf": token}, headers={"Sec-Fetch-Site": "cross-site"}).status_code == 403


@pytest.mark.parametrize(
    "cells",
    [
        {"draft": "[" * 100_000},
        {"draft": "[]"},
        {"draft": '{"name": "\\ud800"}'},
        {"draft": '{"sources": ' + "[" * 500 + "]" * 500 + "}", "action": "save"},
        {"draft": "{}", "action": "restore:case.sources", "removed": "7"},
        {"draft": "{}", "action": "geojson:case.name"},
        {"draft": '{"sources": [{"kind": "gas", "\\u0000aside": 5}]}', "case.sources.0.kind:option": "?"},
    ],
    ids=lambda cells: str(cells)[:50],
)
def test_a_damaged_form_is_refused_in_words(visit, cells):
    token = visit.open("/").cell("csrf")
    response = visit.client.post("/check/ua-outdoor", data={"csrf": token, "action": "check"} | cells)
    assert response.status_code in (400, 422)
    assert 'role="alert"' in response.text


def test_a_bound_beyond_the_limit_is_drawn_beyond_it():
    at = template_helpers.gauge({"lower": 4.66, "value": 4.88, "upper": 5.11, "threshold": 5, "adverse": ">"}, None)
    assert 0 < at.lower < at.value < at.limit < at.upper < 100
    assert at.side == "either"


@pytest.mark.parametrize(
    ("name", "value", "unit"),
    [("volume", "50 ± 20 L", "m³"), ("pressure", "6 bar", "barg"), ("pressure", "5..6 бар", "МПа изб.")],
)
def test_a_value_that_may_be_in_the_unit_of_its_box_is_refused(visit, name, value, unit):
    source = {"id": "1", "kind": "gas", "substance": "methane", "volume": 1, "pressure": 600}
    visit.upload(json.dumps({"ruleset": "ua-outdoor", "sources": [source]}).encode())
    control = f"case.sources.0.{name}"
    assert "shows another" in visit.press("check", {f"{control}:value": value, f"{control}:unit": unit}).notes(control)


def test_a_value_that_takes_the_unit_of_its_accuracy_over_the_one_shown_is_warned_of(visit):
    source = {"id": "1", "kind": "gas", "substance": "methane", "volume": 1, "pressure": 600}
    visit.upload(json.dumps({"ruleset": "ua-outdoor", "sources": [source]}).encode())
    text = visit.press("check", {"case.sources.0.volume:value": "50 ± 20 L"}).page.text
    assert "0.05 ±0.02" in text
    assert "“m³” is not used" in text
