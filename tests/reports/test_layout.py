import random
import re

import pytest

import pdfs
from hazbound.blocks import Axis, Branch, Chart, Figure, Paragraph, Section, Series, Span, Table, Tree
from hazbound.text import _
from hazbound_reports.document import render_document
from hazbound_reports.markup import to_html
from hazbound_reports.pdf.builder import BOTTOM, LEFT
from hazbound_reports.pdf.text import break_lines, with_scripts
from hazbound_reports.scales import scale_of, side_of


def document(*blocks, lang="en", **options):
    return render_document("Title", [("Fact", "value")], [Section("s", "Section", blocks)], lang, **options)


@pytest.mark.parametrize("seed", range(5))
def test_lines_fit_their_room_and_lose_nothing(seed):
    draw = random.Random(seed)
    for _trial in range(40):
        words = draw.choices(["W" * 90, "a", "ї", "x_{i^{2}}", " ", " ", "\n", "m^{2 · 3}"], k=draw.randint(1, 40))
        passage, room = with_scripts("".join(words)), draw.uniform(10, 300)
        lines = break_lines(passage, room)
        assert all(line.width <= room + 0.02 for line in lines)
        kept = "".join(run.text for line in lines for run in line.runs)
        assert re.sub(r"\s", "", kept) == re.sub(r"[\s_^{}]", "", "".join(words))


def test_a_long_table_keeps_every_row_once_and_repeats_its_header():
    pages = pdfs.pages(document(Table("Rows", ["Name", "Amount"], [[f"row{n}x", n] for n in range(300)])))
    assert len(pages) > 4
    assert all("Name Amount" in page for page in pages)
    assert re.findall(r"row(\d+)x (\d+)", " ".join(pages)) == [(str(n), str(n)) for n in range(300)]


def test_a_cell_or_a_header_taller_than_a_page_is_cut_between_lines():
    cell, head = (" ".join(f"{letter}{n}x" for n in range(2500)) for letter in "ch")
    pdf = document(Table("Tall", ["Name", head], [["first", cell], ["last", "end"]]))
    text = pdfs.text(pdf)
    assert re.findall(r"\bc\d+x", text) == cell.split()
    assert re.findall(r"\bh\d+x", text) == head.split()
    assert min(y for words, _page, _x, y, _size in pdfs.pieces(pdf) if re.match(r"[ch]\d+x", words)) >= BOTTOM


def test_columns_that_do_not_fit_follow_below_beside_the_first():
    pdf = document(Table("Wide", [f"Column{n}x" for n in range(30)], [["key", *(f"v{n}x" for n in range(1, 30))]]))
    assert re.findall(r"v(\d+)x", pdfs.text(pdf)) == [str(n) for n in range(1, 30)]
    assert pdfs.text(pdf).count("key") > 2
    assert all(LEFT <= x < 540 for words, _page, x, _y, _size in pdfs.pieces(pdf) if "Column" in words)


@pytest.mark.parametrize("filler", range(44, 50))
def test_a_caption_stays_with_its_table_wherever_the_page_ends(filler):
    table = Table("Caption", ["Head"], [[f"row{n}x"] for n in range(30)])
    pages = pdfs.pages(document(Paragraph("line\n" * (filler + 8)), table))
    assert "row0x" in next(page for page in pages if "Caption" in page)


def test_a_deep_tree_breaks_across_pages_in_order():
    branch = Branch("level150x", Span(2e-6, 1.234e-6, 3.001e-6))
    for level in reversed(range(150)):
        branch = Branch(f"level{level}x", 0.5, [branch])
    pdf = document(Tree("Tree", branch), lang="ru")
    own = [piece for piece in pdfs.pieces(pdf) if piece[0].startswith("level")]
    assert [words for words, *_place in own] == [f"level{n}x" for n in range(151)]
    first_on_page_two = sum(page == 0 for _words, page, *_place in own)
    assert f"› level{first_on_page_two - 1}x level{first_on_page_two}x" in pdfs.pages(pdf)[1]
    assert "2·10⁻⁶ [1,23·10⁻⁶ … 3,01·10⁻⁶]" in pdfs.text(pdf)
    lefts = [x for _words, _page, x, _y, _size in own]
    assert lefts == sorted(set(lefts))


def test_figures_are_found_by_kind_and_an_unknown_kind_is_said_to_be_missing():
    chart = Chart("Curve", Axis("x"), Axis("y"), [Series("s", [0, 1], [1, 2])])
    pdf = document(chart, Figure("hologram", "Other", {}), Table("Empty", [], []), landscape=True, signatures=True)
    assert sum(len(page.images) for page in pdfs.reader(pdf).pages) == 1
    assert "“hologram” cannot be drawn here" in pdfs.text(pdf)
    assert "Approved by" in pdfs.text(pdf)


def test_a_document_says_its_texts_in_its_language():
    assert "Допущения Показатель" in pdfs.text(document(Table(_("Assumptions"), [_("Indicator")], []), lang="ru"))


@pytest.mark.parametrize(
    ("text", "html"),
    [
        ("A^{R_{<i>}}", "A<sup>R<sub>&lt;i&gt;</sub></sup>"),
        ("{a}_{{b}}", "{a}<sub>{b}</sub>"),
        ("a} x_{1}", "a} x<sub>1</sub>"),
        ("x_{1} y^{", "x_{1} y^{"),
        ("_{" * 2000 + "}" * 2000, "_{" * 2000 + "}" * 2000),
    ],
    ids=["nested", "plain braces", "stray", "unclosed", "absurd"],
)
def test_markup(text, html):
    assert to_html(text) == html


@pytest.mark.parametrize(
    ("adverse", "sides"),
    [
        (">", ["safe", "safe", "either", "adverse"]),
        (">=", ["either", "adverse", "adverse", "adverse"]),
        ("<", ["either", "safe", "safe", "safe"]),
        ("<=", ["adverse", "adverse", "either", "safe"]),
    ],
)
def test_the_wording_decides_the_side_of_a_range_that_touches_its_limit(adverse, sides):
    ranges = [(27, 28), (28, 28), (28, 29), (29, 30)]
    assert [side_of({"lower": a, "upper": b, "threshold": 28, "adverse": adverse}) for a, b in ranges] == sides


def test_a_scale_puts_every_value_on_its_own_side_of_the_limit():
    draw = random.Random(1)
    for _trial in range(3000):
        decades = draw.choice([1, 30, 300])
        limit, *ends = (draw.choice([1, 1, 1, 0, -1]) * 10 ** draw.uniform(-decades, 6) for _index in range(4))
        lower, value, upper = sorted(ends)
        scale = scale_of({"lower": lower, "value": value, "upper": upper, "threshold": limit})
        assert scale.position(limit) == pytest.approx(0.5)
        assert all((scale.position(end) - 0.5) * (1 if end > limit else -1) > -1e-9 for end in ends)


@pytest.mark.parametrize("whole", ["28 °C", "840 Дж/(кг·К)", "30 m", "5 %", "№ 533"])
def test_a_number_keeps_its_unit_on_its_line(whole):
    for room in range(70, 160, 3):
        lines = break_lines(with_scripts(f"a limit of no more than {whole} there"), room)
        assert any(whole in "".join(run.text for run in line.runs) for line in lines)
