"""Signing in, submitting, deciding and verifying."""

import json
import re

import pytest

from browsing import Visit


def submitted(visit, case, reference="Д-1"):
    visit.upload(json.dumps(case).encode()).press("check").press("submit", {"reference": reference})
    return visit.response.request.path


def test_every_page_but_the_sign_in_needs_a_key(city):
    visit = Visit(city.app)
    token = visit.open("/sign-in").cell("csrf")
    rules = [r for r in city.app.url_map.iter_rules() if re.match(r"pages\.(?!sign_|static)", r.endpoint)]
    assert len(rules) >= 12
    for rule in rules:
        for method in rule.methods & {"GET", "POST"}:
            response = visit.client.open(re.sub("<.*?>", "x", rule.rule), method=method, data={"csrf": token})
            assert (response.status_code, response.location.partition("?")[0]) == (303, "/sign-in")


def test_signing_in_leads_back_to_the_page_that_was_wanted_and_signing_out_ends_it(city):
    visit = Visit(city.app).open("/assessments?verdict=certain")
    assert "unknown, or has been revoked" in visit.press(typed={"key": "hzb_wrong"}).page.text
    assert visit.press(typed={"key": city.keys["engineer"]}).url.endswith("/assessments?verdict=certain")
    cookie = visit.client.get_cookie("hazbound_key")
    assert (cookie.http_only, cookie.same_site) == (True, "Strict")
    assert city.keys["engineer"] not in visit.page.html
    visit.client.post("/sign-out", data={"csrf": visit.cell("csrf")})
    assert "/sign-in" in visit.open("/").url


@pytest.mark.parametrize("wanted", ["//example.invalid", "/%5Cexample.invalid", "https://example.invalid", "/%09/x"])
def test_signing_in_never_leads_to_another_site(city, wanted):
    visit = Visit(city.app).open(f"/sign-in?next={wanted}")
    assert visit.press(typed={"key": city.keys["engineer"]}).url == "http://localhost/"


def test_a_revoked_key_ends_its_sign_in(city):
    key, about = city.services.keys.create("місто", "Гість", ["engineer"])
    visit = Visit(city.app).sign_in(key)
    city.services.keys.revoke(about["id"])
    assert "/sign-in" in visit.open("/assessments").url


def test_roles_and_organisations_are_kept_apart(city, receiver):
    engineer, stranger = city.visit("engineer"), city.visit("stranger")
    url = submitted(engineer, receiver)
    assert "Your decision" not in engineer.page.text
    assert engineer.response.headers["Cache-Control"] == "no-store"
    assert engineer.client.post(url, data={"csrf": engineer.cell("csrf"), "decision": "rejected"}).status_code == 403
    assert [engineer.open(page).status for page in ("/review", "/history")] == [403, 403]
    correction = f"/check/ua-outdoor?revises={url.rpartition('/')[2]}"
    assert {stranger.open(page).status for page in (url, f"{url}/report.pdf", f"{url}/case.json", correction)} == {404}
    assert url not in stranger.open("/assessments").page.html + stranger.open("/history").page.html
    assert url in city.visit("admin").open("/history").page.html


def test_a_case_is_returned_corrected_approved_and_its_report_verified(city, receiver):
    engineer, reviewer = city.visit("engineer"), city.visit("reviewer")
    first = submitted(engineer, receiver, "Д-77")
    assert first in reviewer.open("/review").page.html
    assert reviewer.open(first).press("approved", name="decision").status == 422, "questionable, and no justification"
    reviewer.press("returned", {"reason": "Measure <it>."}, name="decision")
    assert first not in reviewer.open("/review").page.html

    assert "Measure <it>." in engineer.open(first).page.text
    engineer.open(re.search(r'href="([^"]*revises=[^"]*)"', engineer.page.html)[1])
    engineer.press("check", {"case.sources.0.volume:value": "0.5"}).press("submit")
    second = engineer.response.request.path
    assert re.search(r"Д-77 .* revision 2 .* Changes since .* 0\.82 ±0\.041 0\.5 ±0\.025", engineer.page.text)

    history = reviewer.open(second).press("approved", name="decision").page.text.rpartition("History")[2]
    assert re.search("Submitted .* Олена .* Checked .* Report issued .* Approved .* Тарас", history)
    assert second in engineer.open("/assessments?search=Д-77&status=approved").page.html
    assert first not in engineer.page.html

    report = engineer.open(f"{second}/report.pdf").data
    assert "is authentic" in engineer.open("/verify").press(files={"file": ("report.pdf", report)}).page.text
    assert "has been altered" in engineer.press(files={"file": ("report.pdf", report + b"\n% more")}).page.text
    assert "This is not a PDF file" in engineer.press(files={"file": ("report.pdf", b"hello")}).page.text


def test_a_replaced_revision_leaves_the_queue(city, receiver):
    first = submitted(city.visit("engineer"), receiver)
    who = city.services.keys.identify(city.keys["engineer"])
    second, _new = city.services.assessments.submit(who, receiver, revises=first.rpartition("/")[2])
    queue = city.visit("reviewer").open("/review").page.html
    assert (first in queue, second["id"] in queue) == (False, True)


def test_a_decision_that_comes_second_is_refused_and_its_words_are_given_back(city, receiver):
    url = submitted(city.visit("engineer"), receiver)
    early, late = city.visit("reviewer").open(url), city.visit("reviewer").open(url)
    early.press("rejected", {"reason": "First."}, name="decision")
    assert late.press("returned", {"reason": "A long explanation."}, name="decision").status == 409
    assert "A long explanation." in late.page.text


def test_pressing_submit_twice_stores_one_assessment(city, receiver):
    visit = city.visit("engineer").upload(json.dumps(receiver).encode()).press("check")
    page, url = visit.page, visit.url
    stored = visit.press("submit").url
    visit.page, visit.url = page, url
    assert visit.press("submit").url == stored


def test_a_revision_shows_each_change_beside_the_item_that_it_is_in(city, receiver):
    source = receiver["sources"][0]
    first, second = source | {"id": "north", "volume": 0.1}, source | {"id": "south", "volume": 0.2}
    engineer = city.services.keys.identify(city.keys["engineer"])
    before, _ = city.services.assessments.submit(engineer, receiver | {"sources": [first, second]})
    second = second | {"pressure": {"value": 600, "delta": 30, "source": "Gauge 7"}}
    after, _ = city.services.assessments.submit(engineer, receiver | {"sources": [second]}, revises=before["id"])

    changes = city.services.assessments.compare(engineer, after["id"])["inputs"]
    kept = [(change["path"], change["before"]["subject"]) for change in changes if change["after"]]
    assert kept == [("sources.0.pressure", "south")]
    assert {change["subject"].split()[0] for change in changes if not change["after"]} == {"north"}
    page = city.visit("reviewer").open(f"/assessments/{after['id']}").page.html
    assert "Gauge 7" in re.search(r'id="changes".*?</section>', page, re.S)[0]
