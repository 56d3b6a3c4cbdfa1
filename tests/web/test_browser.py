"""The pages in a real Chromium."""

import json
import os
import shutil
import threading
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect, sync_playwright
from werkzeug.serving import make_server

from hazbound.registry import rulesets
from open_cases import DIESEL, depot

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
PATIENCE = 120_000
"""Milliseconds. Nothing here is timed, and the machine may be busy."""


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        refuse = pytest.fail if os.environ.get("HAZBOUND_REQUIRE_BROWSER") == "1" else pytest.skip
        refuse("No Chromium is on PATH, so the browser tests cannot run.")
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=["--disable-background-networking"])


@contextmanager
def tab(browser, app, **options):
    """Fails if the page's scripts throw, or if the Content-Security-Policy has to block anything."""
    server = make_server("127.0.0.1", 0, app, threaded=True)
    threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
    context = browser.new_context(base_url=f"http://127.0.0.1:{server.port}", **{"locale": "en-GB"} | options)
    context.set_default_timeout(PATIENCE)
    page, troubles = context.new_page(), []
    page.on("pageerror", troubles.append)
    page.on("console", lambda message: "Content Security Policy" in message.text and troubles.append(message.text))
    try:
        yield page
    finally:
        context.close()
        server.shutdown()
        server.server_close()
    assert troubles == []


@pytest.fixture
def page(browser, app):
    with tab(browser, app) as page:
        yield page


def cell(page, name):
    return page.locator(f'[name="case.{name}"]')


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def downloaded(page, control):
    with page.expect_download() as download:
        control.click()
    return download.value.path().read_bytes()


def upload(page, case):
    page.goto("/")
    page.set_input_files("[type=file]", {"name": "a.json", "mimeType": "", "buffer": json.dumps(case).encode()})
    page.wait_for_selector(".bar")


def test_from_a_blank_form_to_a_report_by_keyboard_alone(page):
    def tab_to(control):
        for _stop in range(60):
            page.keyboard.press("Tab")
            if control.evaluate("control => control === document.activeElement"):
                return
        pytest.fail(f"Tab never reaches {control}")

    page.goto("/")
    tab_to(page.locator("a[href='/check/ua-outdoor']"))
    page.keyboard.press("Enter")
    for name, text in {"substance.base:text": "Methane", "mass:value": "50", "mass:delta": "10 %"}.items():
        tab_to(cell(page, f"sources.0.{name}"))
        page.keyboard.type(text)
    page.keyboard.press("Enter")
    expect(page.locator(".verdict h2")).to_have_text("Category A (Аз): certain")
    tab_to(button(page, "PDF report"))
    with page.expect_download() as download:
        page.keyboard.press("Enter")
    assert download.value.path().read_bytes().startswith(b"%PDF")


def test_only_the_chosen_kinds_fields_show_and_the_others_come_back(page):
    page.goto("/check/ua-outdoor")
    cell(page, "sources.0.pressure:value").fill("600")
    cell(page, "sources.0.kind:option").focus()
    cell(page, "sources.0.kind:option").select_option("solid")
    expect(cell(page, "sources.0.burning_area:value")).to_be_visible()
    expect(cell(page, "sources.0.pressure:value")).to_have_count(0)
    expect(cell(page, "sources.0.kind:option")).to_be_focused()
    cell(page, "sources.0.kind:option").select_option("gas")
    expect(cell(page, "sources.0.pressure:value")).to_have_value("600")


def test_sources_are_added_removed_and_brought_back(page):
    page.goto("/check/ua-outdoor")
    cell(page, "sources.0.id:text").fill("first")
    button(page, "Add: Source").click()
    expect(cell(page, "sources.1.kind:option")).to_be_focused()
    button(page, "Remove: Source first").click()
    expect(cell(page, "sources.0.id:text")).to_have_value("2")
    expect(button(page, "Undo")).to_be_focused()
    page.keyboard.press("Enter")
    expect(cell(page, "sources.0.id:text")).to_have_value("first")


def test_what_was_typed_outlasts_a_fault_another_language_back_and_reload(page):
    page.goto("/check/ua-outdoor?example=1")
    volume = cell(page, "sources.0.volume:value")
    volume.fill("a lot")
    button(page, "Check").click()
    page.locator("#faults a").click()
    expect(volume).to_be_focused()
    expect(volume).to_have_attribute("aria-invalid", "true")
    button(page, "УКР").click()
    expect(page.locator("html")).to_have_attribute("lang", "uk")
    expect(volume).to_have_value("a lot")

    page.goto("/check/ua-outdoor?example=1")
    button(page, "Копіювати: Джерело receiver").click()
    cell(page, "sources.1.volume:value").fill("0,1")
    button(page, "Перевірити").click()
    page.wait_for_selector(".verdict")
    for again in (page.go_back, page.reload):
        again()
        expect(cell(page, "sources.1.volume:value")).to_have_value("0,1")


def test_a_blank_form_keeps_its_faults_and_is_there_on_going_back(page):
    page.goto("/check/ua-outdoor")
    cell(page, "sources.0.mass:value").fill("1")
    button(page, "Check").click()
    expect(page.locator("#faults")).to_be_focused()
    cell(page, "sources.0.substance.base:text").fill("Methane")
    button(page, "Check").click()
    page.wait_for_selector(".verdict")
    page.go_back()
    expect(cell(page, "sources.0.substance.base:text")).to_have_value("Methane")
    expect(page.locator("#faults")).to_have_count(0)


def test_a_service_that_does_not_answer_costs_nothing_typed(page):
    page.goto("/check/ua-outdoor")
    cell(page, "name:text").fill("Kept")
    page.context.set_offline(True)
    button(page, "Add: Source").click()
    expect(page.locator("#status")).to_contain_text("did not answer")
    expect(cell(page, "name:text")).to_have_value("Kept")
    expect(cell(page, "name:text")).to_be_editable()


def test_a_substance_is_found_by_its_ukrainian_name_and_saved_by_its_id(page):
    page.goto("/check/ua-outdoor?lang=uk")
    substance = cell(page, "sources.0.substance.base:text")
    assert "Пропан" in substance.evaluate("input => [...input.list.options].map(option => option.value)")
    substance.fill("Пропан")
    assert json.loads(downloaded(page, page.locator("[value=save]")))["sources"][0]["substance"] == "propane"


def test_an_upload_comes_back_whole_and_a_long_list_opens_item_by_item(page, receiver):
    receiver["name"] = " Two\nlines <b> "
    receiver["sources"] = [receiver["sources"][0] | {"id": f"s{number}"} for number in range(9)]
    upload(page, receiver)
    page.locator("summary", has_text="s7").click()
    expect(cell(page, "sources.7.volume:value")).to_have_value("0.82")
    assert json.loads(downloaded(page, button(page, "Save the case (JSON)"))) == receiver


def test_a_layer_is_loaded_as_soon_as_it_is_chosen(page):
    upload(page, {"ruleset": "emercom-533", "points": []})
    gate = {"type": "Feature", "properties": {"name": "gate"}, "geometry": {"type": "Point", "coordinates": [5, 7]}}
    cell(page, "points").set_input_files({"name": "a.geojson", "mimeType": "", "buffer": json.dumps(gate).encode()})
    expect(cell(page, "points.0.position:y")).to_have_value("7")


def test_a_queued_assessment_turns_into_its_result_and_is_decided(browser, city, receiver):
    engineer = city.services.keys.identify(city.keys["engineer"])
    with tab(browser, city.app) as page:
        page.goto("/review")
        page.get_by_label("Access key").fill(city.keys["reviewer"])
        page.keyboard.press("Enter")
        expect(page.locator("h1")).to_have_text("Awaiting review")
        record, _new = city.services.assessments.submit(engineer, receiver, queue=True)
        page.goto(f"/assessments/{record['id']}")
        page.get_by_label("Justification").fill("Measured on site.")
        button(page, "РУС").click()
        button(page, "Утвердить").click()
        expect(page.locator("blockquote")).to_have_text("Measured on site.")


def test_on_a_narrow_screen_nothing_runs_off_and_every_control_has_a_name(browser, app):
    unnamed = """[...document.querySelectorAll("input:not([type=hidden]), select, textarea")]
        .filter(control => !control.labels.length && !control.ariaLabel).map(control => control.name)"""
    with tab(browser, app, viewport={"width": 360, "height": 640}, locale="uk") as page:
        forms = [f"/check/{name}?example=1" for name in rulesets()]
        for url in ["/", "/registers", "/assessments", "/verify", *forms, None]:
            if url:
                page.goto(url)
            else:
                page.goto("/check/ua-outdoor?example=1")
                page.click(".bar .primary")
                page.wait_for_selector(".verdict")
            page.evaluate("document.querySelectorAll('details:not(:has([data-lazy]))').forEach(box => box.open = true)")
            assert page.evaluate("document.documentElement.scrollWidth") <= 360, url
            assert page.evaluate(unnamed) == [], url


@pytest.mark.parametrize("script", [True, False])
def test_a_sentence_on_what_to_state_takes_the_cursor_to_its_field(browser, app, script):
    with tab(browser, app, java_script_enabled=script, viewport={"width": 900, "height": 600}) as page:
        page.goto("/")
        file = {"name": "a.json", "mimeType": "", "buffer": json.dumps(depot(8)).encode()}
        page.set_input_files("[type=file]", file)
        if not script:
            button(page, "Open").click()
        page.locator(".bar .primary").click()
        page.get_by_text("Further values to state").click()
        page.get_by_role("button", name="State “Flash point” (T-7)").click()
        field = cell(page, "sources.6.substance.flash_point:value")
        expect(field).to_be_focused()
        expect(field).to_be_in_viewport(ratio=1)
        expect(page.locator(".request")).to_contain_text("(T-7)")
        page.keyboard.type("22")
        page.keyboard.press("Enter")
        expect(page.locator(".verdict h2")).to_contain_text("Category A (АН): certain")


def test_a_name_that_stands_for_several_products_is_ready_to_be_typed_over(page):
    upload(page, DIESEL)
    page.locator(".bar .primary").click()
    button(page, "Submit").click()
    page.get_by_role("link", name="Say which diesel").click()
    expect(cell(page, "sources.0.substance.base:text")).to_be_focused()
    page.wait_for_load_state()
    page.keyboard.type("summer diesel")
    page.keyboard.press("Enter")
    expect(page.locator(".verdict h2")).to_contain_text("Category V (Вз): certain")
