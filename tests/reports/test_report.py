import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import pdfs
import toy
from hazbound import check
from hazbound.authoring import Group, Identifier, Inputs, Items, Quantity, Reading, formula
from hazbound.blocks import Branch, Paragraph, Section, Span, Table, Tree, as_json
from hazbound.registry import rulesets
from hazbound_reports.report import render_report


@formula("Q_{out}", label="Flux", unit="kPa")
def flux(x):
    return 0.5 * x**1.5


FLUX = toy.limited(flux, 4, ["x"])
SAME = toy.limited(lambda x: x, 5, ["x"])


def report(rules=FLUX, lang="en", **inputs):
    return render_report(toy.check(rules, lang, **inputs))


def test_page_one_has_the_installation_the_verdict_and_the_indicator():
    first, *rest = pdfs.pages(report(x="1..9", name="Tank 7", project={"site": "North yard", "document_number": "N-1"}))
    # 0.5·1^1.5 and 0.5·9^1.5 are 0.5 and 13.5; the nominal 5 gives 5.590.
    assert re.search(r"5\.59 0\.(5|499) … 13\.[56] 4 bounds on both sides", first)
    for words in ("Tank 7", "North yard", "N-1", "over / under: questionable", "Do not rely on the nominal"):
        assert words in first
    assert "Inputs and their accuracy" in rest[0]


def test_the_parts_come_in_order_and_every_page_is_numbered():
    result = toy.check(FLUX, x={"value": 4, "delta": 0.5, "source": "Gauge 12"})
    places = ("closing", "calculation", "opening", "findings")
    result["sections"] = as_json([Section(place, f"The {place}", [Paragraph("…")], place=place) for place in places])
    result |= {"advice": [{"text": "Measure x better."}], "likelihood": {"summary": ["Half exceed."]}}
    pages = pdfs.pages(render_report(result))
    expected = [
        *("Measure x better.", "Half exceed.", "The findings", "The opening", "4 ±0.5 3.5 … 4.5 Gauge 12"),
        *("Assumptions", "The calculation", "Flux", "Dimensionless criteria", "Witnesses", "The closing"),
        *("Rules, sources", "toy, version 1", result["digest"], "Prepared by"),
    ]
    positions = [" ".join(pages).index(words) for words in expected]
    assert positions == sorted(positions)
    assert "Measure x better." in pages[0]
    assert all(f"Page {number} of {len(pages)}" in page for number, page in enumerate(pages, start=1))


@pytest.mark.parametrize(("lang", "title"), [("uk", "Звіт про відповідність"), ("ru", "Отчёт о соответствии")])
def test_words_numbers_and_units_follow_the_language(lang, title):
    text = pdfs.text(report(lang=lang, x=2.25))
    assert title in text
    assert re.search(r"0,5 · 2,25 ?1,5 = 1,6875 кПа", text)
    assert not re.search("Witness|Page|Input|Verdict|limit", text)


def test_scripts_are_smaller_and_off_the_baseline():
    pieces = pdfs.pieces(report(x=2.25))
    words = [piece[0] for piece in pieces]
    assert not any("_{" in piece or "^{" in piece for piece in words)
    base = pieces[words.index("Q")]
    below, above = pieces[words.index("out")], pieces[words.index("1.5")]
    assert below[3] < base[3] < above[3]
    assert below[4] == above[4] < base[4]


@pytest.mark.parametrize(
    ("x", "shown"),
    [
        (5.00004, "5.00004 5 above the limit"),
        (4.99996, "4.99996 5 not above the limit"),
        (5, "5 5 not above the limit"),
        ("1.238..4.9991", "1.23 … 4.9991 5 not above the limit"),
        ("5.0007..8.111", "5.0007 … 8.12 5 above the limit"),
    ],
)
def test_bounds_are_rounded_outward_and_nothing_across_its_limit(x, shown):
    assert shown in pdfs.pages(report(SAME, x=x))[0]


def test_a_limit_with_a_range_of_its_own_is_not_said_to_be_met():
    def build(case, model):
        indicator = model.indicator("f", case.quantity("x"), label="f", symbol="f", limit=case.quantity("most"))
        model.outcome("over", indicator.exceeded)
        model.outcome("under")

    assert "5 3 … 7 bounds on both sides" in pdfs.text(report(toy.ruleset(build, ["x", "most"]), x=4, most="3..7"))


@pytest.mark.parametrize(
    "name", ["<b>Tank</b> & Co <font size=90>", "a_{b} x^{2} {page}", "(\\) $x$ %s", "Ґанок їжака"]
)
def test_users_text_stays_text(name):
    assert name in pdfs.pages(report(x=1, name=name))[0]


def test_a_character_that_the_font_lacks_shows_its_code_point():
    assert "Tank [U+7F50] [U+202E]1" in pdfs.text(report(x=1, name="Ta\xadnk 罐 \u202e1"))


class Item(Inputs):
    id = Identifier()
    share = Quantity("share", default=1)
    x = Quantity("Load")


def summed(case, model):
    items = case.each("items")
    for item in items:
        model.warn(f"Look at {item.value('id')}")
    total = sum(item.quantity("x") for item in items)
    model.outcome("over", model.indicator("f", total, label="f", symbol="f", limit=5).exceeded)
    model.outcome("under")


SUMMED = toy.ruleset(summed, Inputs.from_dict({"items": Items("Items", Group("Item", Item), most=9, sliced=True)}))


def test_an_identifier_that_looks_like_markup_stays_text_inside_a_sentence():
    assert "Look at gate_{2}" in pdfs.text(report(SUMMED, items=[{"id": "gate_{2}", "x": 1}]))


def test_slices_are_listed_and_their_witness_names_each_combination():
    slices = [{"share": 0.25, "min": 0, "max": 1}, {"share": 0.75, "min": 1, "max": 2}]
    text = pdfs.text(report(SUMMED, items=[{"id": "tank", "x": {"slices": slices}}, {"id": "pump", "x": "2..3"}]))
    assert "25 % of the time 0.5 ±0.5 0 … 1 75 % of the time 1.5 ±0.5 1 … 2" in text
    assert re.search(r"Witnesses.* tank #1 · Load.* tank #2 · Load.* pump · Load", text)


def test_page_one_says_when_the_verdict_depends_on_a_reading():
    def build(case, model):
        limit = float(model.reading("limit"))
        model.outcome("over", model.indicator("f", case.quantity("x"), label="f", symbol="f", limit=limit).exceeded)
        model.outcome("under")

    rules = toy.ruleset(build, ["x"], readings={"limit": Reading("Which limit", {"5": "printed", "3": "amended"})})
    torn, clear = pdfs.pages(report(rules, x=4)), pdfs.text(report(rules, x=1))
    assert "under: certain (depends on a disputed reading)" in torn[0]
    assert "In dispute: Which limit." in torn[0]
    assert "This verdict depends on" not in torn[0]
    assert "printed under: certain applied here" in " ".join(torn)
    assert "amended over: certain changes the verdict" in " ".join(torn)
    assert "depends on" not in clear
    assert "None of them changes the verdict." in clear


def test_among_dozens_of_indicators_the_adverse_and_loose_one_is_on_page_one():
    result = toy.check(SAME, x=1)
    safe = result["indicators"]["f"] | {"value": 1e-30, "lower": 0.0, "upper": 1e-28, "threshold": 1e-6}
    result["indicators"] = {f"i{n}": safe | {"label": f"Worker {n}"} for n in range(60)}
    result["indicators"]["i59"] |= {"value": 1e-4, "lower": 2e-6, "upper": 1e-3, "tight": False}
    pages = pdfs.pages(render_report(result))
    assert "Worker 59, f 1·10⁻⁴ 2·10⁻⁶ … 0.001 †" in pages[0]
    assert all(f"Worker {n}," in " ".join(pages) for n in range(60))
    assert "† These bounds hold, but may be wider" in " ".join(pages)


def test_an_unresolved_verdict_never_reads_as_proved():
    result = toy.check(SAME, x=1)
    result["verdict"] |= {"status": "unresolved"}
    assert "No outcome is proved." in pdfs.pages(render_report(result))[0]


def test_the_same_result_gives_the_same_bytes_in_any_thread():
    results = [toy.check(FLUX, lang, x="1..9") for lang in ("en", "uk", "ru")]
    alone = list(map(render_report, results))
    with ThreadPoolExecutor(6) as threads:
        assert list(threads.map(render_report, results * 2)) == alone * 2


def test_another_process_gives_the_same_bytes_without_matplotlib():
    result = check(rulesets()["ua-outdoor"].example).to_dict("uk")
    assert "region_map" in [block["kind"] for section in result["sections"] for block in section["blocks"]]
    program = (
        "import sys; from hazbound_reports.report import render_report\n"
        f"sys.stdout.buffer.write(render_report({result!a})); assert 'matplotlib' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, check=True).stdout == render_report(
        result
    )


@pytest.mark.parametrize("name", rulesets())
def test_every_rule_sets_example_has_a_clean_report(name):
    result = check(rulesets()[name].example, advice=False).to_dict("uk")
    pages = pdfs.pages(render_report(result))
    assert " ".join(result["verdict"]["headline"].split()) in pages[0]
    assert re.findall(r"[_^]\{|\[U\+|\bNone\b|\bnan\b|неможливо\. Його дані", " ".join(pages)) == []


def test_a_long_source_that_repeats_is_printed_once():
    source = "The calibration certificate of the gauges in the north yard, issue 4"
    text = pdfs.text(report(SUMMED, items=[{"id": name, "x": {"value": 1, "source": source}} for name in "ab"]))
    assert text.count("exact [1]") == 2
    assert text.count(source) == text.count(f"[1] {source}") == 1


def test_many_like_items_of_a_witness_take_a_row_each():
    result = toy.check(SAME, x="1..9")
    paths = [(item, field) for item in range(100) for field in "abc"]
    echo = result["inputs"]["x"] | {"symbol": None}
    result["inputs"] = {f"t.{item}.{field}": echo | {"label": field, "subject": f"T{item}"} for item, field in paths}
    for sign, witness in zip((1, -1), result["witnesses"], strict=True):
        witness["inputs"] = {f"t.{item}.{field}": sign * (item + "abc".index(field) / 4) for item, field in paths}
    text = pdfs.text(render_report(result))
    assert re.search(r"over a b c T0 0 0\.25 0\.5 .* T99 99 99\.25 99\.5 .*under a b c .* T99 −99 −99\.25 −99\.5", text)


def printed(text):
    """The numbers of an English text."""
    return [float(number) for number in re.findall(r"\d+(?:\.\d+)?", text)]


def against_an_input(case, model):
    indicator = model.indicator("f", case.quantity("x") / 3, label="f", symbol="f", limit=case.quantity("most"))
    model.outcome("over", indicator.exceeded)
    model.outcome("under")


AGAINST_AN_INPUT = toy.ruleset(against_an_input, ["x", "most"])


def test_bounds_keep_clear_of_the_range_of_an_uncertain_limit():
    # 8.9731 / 3 is 2.99103: to three digits it would be 3, and the limit's lower end 2.99.
    first = pdfs.pages(report(AGAINST_AN_INPUT, x="6..8.9731", most="2.9954..7"))[0]
    *_others, upper, _limit, least, _most = printed(re.search(r"f, f (.*) not above the limit", first)[1])
    assert 2.99103 <= upper < least <= 2.9954


def test_a_witness_stays_on_its_side_of_its_own_limit():
    # Only the corner x = 9.00003, most = 3 exceeds, by 0.00001.
    text = pdfs.text(report(AGAINST_AN_INPUT, x="6..9.00003", most="3..7"))
    assert printed(text.partition("Witnesses")[2].partition("Indicators f")[2])[0] > 3


def test_no_step_cell_or_note_is_rounded_onto_a_limit():
    result = toy.check(FLUX, x=1)
    result["trace"][0] |= {"result": 4.000003, "threshold": None}
    table = Table("", ["Cell"], [[4.00002], [Span(3.9996, 3.5, 3.9998)], [4.000000000000001]])
    result["sections"] = as_json([Section("s", "Findings", [table, Tree("", Branch("Note", 3.99997))])])
    text = pdfs.text(render_report(result))
    assert "Cell 4.00002 3.9996 [3.5 … 3.9998] 4 Note 3.99997" in text
    assert "= 4.000003 kPa" in text


def test_page_one_says_how_far_the_rules_were_checked():
    assert "Basis of the verdict. Made up." in pdfs.pages(report(x=1))[0]


def test_the_parts_of_a_part_follow_it():
    result = toy.check(SAME, x=1)
    subjects = ["T", "T · Fuel", "T · Pipe", "U", "T · Fuel · Constants"]
    result["inputs"] = {subject: result["inputs"]["x"] | {"subject": subject} for subject in subjects}
    assert re.search("T · Fuel .* T · Fuel · Constants .* T · Pipe .* U ", pdfs.text(render_report(result)))
