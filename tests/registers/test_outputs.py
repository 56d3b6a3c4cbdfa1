"""The template, the three outputs, the command and the route."""

import io
import json
import zipfile

import pytest
from click.testing import CliRunner
from openpyxl import load_workbook
from pypdf import PdfReader

import pdfs
import toy
from hazbound import CaseError, Result, check
from hazbound.progress import listening
from hazbound.registry import find_ruleset, rulesets
from hazbound.text import LANGUAGES, say
from hazbound_service import registers
from hazbound_service.cli import main
from hazbound_service.registers import rows
from hazbound_service.registers.layout import layout_of
from open_cases import IDLE, REGISTER
from registers_support import checked, only_row
from serving import running
from shipped import ROOT

EXAMPLE = ROOT / "examples" / "register.csv"
HOSTILE = '=HYPERLINK("x")'
MIXED = (
    f"id;kind;substance;mass\n{HOSTILE};gas;methane;900\n<b>B&;gas;methane;1..900\n+C\x07;gas;methane;=1+1\n".encode()
)
SUPPORTED = [name for name, ruleset in rulesets().items() if registers.supports(ruleset)]


@pytest.fixture(scope="module")
def mixed():
    return registers.check_register(MIXED, "ua-outdoor", name="mixed.csv")


@pytest.mark.parametrize(("lang", "form"), [("en", "csv"), ("uk", "xlsx"), ("ru", "csv")])
@pytest.mark.parametrize("name", SUPPORTED)
def test_a_template_holds_the_rule_sets_example(name, lang, form):
    batch, example = (
        checked(registers.template(name, lang, form), name),
        check(find_ruleset(name).example, advice=False),
    )
    assert batch["warnings"] == []
    assert batch["rows"][0]["result"]["indicators"] == example.to_dict()["indicators"]


@pytest.mark.parametrize("name", SUPPORTED)
def test_every_field_answers_to_its_name_and_its_labels(name):
    layout = layout_of(find_ruleset(name))
    for leaf in layout.leaves.values():
        if "#" not in leaf.path and leaf.path != ("id",):
            headers = [leaf.name, *(say(leaf.label, lang) for lang in LANGUAGES)]
            assert [h for h in headers if leaf.name not in {found.name for found in layout.find(h)}] == []


def test_a_rule_set_that_does_not_fit_in_rows_says_so():
    with pytest.raises(CaseError, match="does not fit in the rows"):
        registers.template("qualimetric")


def test_the_summary_counts_only_certain_verdicts_under_an_outcome(mixed):
    summary = mixed.overview()["summary"]
    assert [summary[state] for state in ("installations", "certain", "questionable", "refused")] == [3, 1, 1, 1]
    assert summary["outcomes"] == {"A": 1, "B": 0, "V": 0, "G": 0, "D": 0}


def test_text_stays_text_in_the_workbook(mixed):
    data = mixed.to_workbook()
    book = load_workbook(io.BytesIO(data))
    first, second, third = book["Verdicts"].iter_rows(min_row=2)
    assert (first[0].value, first[0].data_type, first[0].quotePrefix) == (HOSTILE, "s", True)
    assert [row[3].value for row in (first, second, third)] == ["certain", "questionable", "refused"]
    assert [cell.value for cell in book["Errors"][2][1:3]] == [4, "mass"]
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        assert not any(b"<f>" in archive.read(name) for name in archive.namelist())


def test_the_workbook_rounds_bounds_outward(mixed):
    sheet, exact = load_workbook(io.BytesIO(mixed.to_workbook()))["Verdicts"], mixed.overview()["rows"][1]["indicators"]
    cells = {title.value: cell.value for title, cell in zip(sheet[1], sheet[3], strict=True)}
    title = f"{exact['overpressure']['label']}, kPa"
    assert 0.999 * exact["overpressure"]["lower"] < cells[f"{title}: at least"] <= exact["overpressure"]["lower"]
    assert 1.001 * exact["overpressure"]["upper"] > cells[f"{title}: at most"] >= exact["overpressure"]["upper"]


def test_the_pdf_has_every_installation_and_error(mixed):
    text = " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(mixed.to_pdf())).pages).split())
    assert all(words in text for words in (HOSTILE, "<b>B&", "Row 4, column “mass”", "questionable", "mixed.csv"))


def test_messages_follow_the_language():
    assert only_row("id;kind\nA;?\n", lang="uk")["errors"][0]["text"].startswith("Рядок 2, стовпець «kind»")


def test_several_processes_give_the_same_rows_in_the_same_order_and_report_progress(monkeypatch):
    monkeypatch.setattr("hazbound_service.registers.batch.CHUNK", 4)
    monkeypatch.setattr(rows, "CHUNK", 4)
    lines = [f"N{n};gas;{('methane', 'propane')[n % 2]};{n} ± 10 %" for n in range(1, 25)]
    data, heard = "\n".join(["id;kind;substance;mass", *lines]), []
    with listening(lambda _stage, done: heard.append(done)):
        parallel = checked(data, workers=2)
    assert parallel == checked(data)
    assert [row["result"]["inputs"]["sources.0.mass"]["value"] for row in parallel["rows"]] == list(range(1, 25))
    assert heard == [n / 6 for n in range(7)]


def test_a_rule_that_fails_on_one_row_leaves_the_others(monkeypatch):
    real = rows.check_many
    monkeypatch.setattr(rows, "check_many", lambda cases: [1 / (c["name"] != "B") for c in cases] and real(cases))
    first, second = checked("id;kind;substance;mass\nA;gas;methane;1\nB;gas;methane;1\n")["rows"]
    assert "result" in first
    assert "ZeroDivisionError" in second["errors"][0]["cause"]


def batch(*arguments, given=None):
    return CliRunner().invoke(main, ["batch", "--ruleset", "ua-outdoor", *map(str, arguments)], input=given)


def test_the_command(tmp_path):
    done = batch(EXAMPLE, "--json", "--out", tmp_path / "verdicts.XLSX")
    assert done.exit_code == 0
    assert [row["id"] for row in json.loads(done.stdout)["rows"] if "result" in row] == ["R-1", "H-1", "T-1", "T-2"]
    assert load_workbook(tmp_path / "verdicts.XLSX")["Verdicts"].max_row == 5


@pytest.mark.parametrize(
    ("arguments", "given", "status", "words"),
    [
        ([], MIXED, 0, "Row 4, column “mass”"),
        (["--fail-on", "refused"], MIXED, 1, "Refused"),
        (["--fail-on", "A"], MIXED, 1, "Category A"),
        (["--fail-on", "unresolved,G"], MIXED, 0, "Installations"),
        (["--fail-on", "refuse"], MIXED, 2, "Did you mean refused"),
        (["--out", "verdicts.doc"], MIXED, 2, "must end in"),
        ([], b"id;kind\nA;plasma\n", 2, "No installation could be checked"),
        ([], b"nothing", 2, "No header"),
    ],
)
def test_exit_statuses(arguments, given, status, words):
    done = batch("-", *arguments, given=given)
    assert done.exit_code == status
    assert words in done.output


def test_the_command_never_writes_over_a_register(tmp_path):
    register = tmp_path / "register.xlsx"
    assert batch("--template", register).exit_code == 0
    before = register.read_bytes()
    assert batch("--template", register).exit_code == batch(register, "--out", register).exit_code == 2
    assert register.read_bytes() == before


def test_the_routes(tmp_path):
    with running(tmp_path, background=False) as app:
        client, address = app.test_client(), "/v1/batches?ruleset=ua-outdoor"
        raw = client.post(address, data=MIXED, content_type="application/x-www-form-urlencoded")
        form = client.post("/v1/batches", data={"ruleset": "ua-outdoor", "file": (io.BytesIO(MIXED), "a.csv")})
        assert raw.json["rows"] == form.json["rows"] == checked(MIXED)["rows"]

        template = client.get("/v1/batches/template?ruleset=ua-outdoor&lang=uk").data
        verdicts = client.post(address, data=template, headers={"Accept": registers.MEDIA_TYPES["xlsx"]})
        assert load_workbook(io.BytesIO(verdicts.data))["Verdicts"]["D2"].value == "questionable"

        refusals = [
            client.post("/v1/batches", data=MIXED),
            client.post(f"{address}&format=doc", data=MIXED),
            client.post(address, data={"other": "x"}, content_type="multipart/form-data"),
            client.post(address, data=b"nothing"),
            client.post(address, data=b"PK\x03\x04"),
            client.post(address, data=bytes(registers.MAX_BYTES + 2**20)),
        ]
        assert [answer.status_code for answer in refusals] == [422, 422, 422, 422, 400, 413]


def test_every_output_says_what_a_row_must_state():
    found = registers.check_register(REGISTER.encode(), "ru-outdoor")
    document = json.loads(found.to_json())
    (question,), none = (row["result"]["verdict"]["to_state"] for row in document["rows"])
    assert question["text"].startswith("State “Flash point” (=1+1): 29")
    assert (none, document["summary"]["depend_on_assumptions"]) == ([], 1)

    book = load_workbook(io.BytesIO(found.to_workbook()))
    header, *rows = book["Verdicts"].iter_rows(values_only=True)
    assert header[-4:] == ("Errors", "Warnings", "Assumed", "What to state")
    assert [row[-1] for row in rows] == [question["text"], None]
    assert list(book["What to state"].values)[1:] == [("open", question["input"], question["text"], question["reason"])]

    assert " ".join(question["text"].split()) in pdfs.text(found.to_pdf())
    done = CliRunner().invoke(main, ["batch", "-", "--ruleset", "ru-outdoor"], input=REGISTER)
    assert question["text"] in done.stdout


def test_a_row_with_much_to_state_stays_short_and_the_workbook_has_it_all():
    tanks = "".join(f"depot;35;T_{{{number}}};liquid;butyl acetate;2\n" for number in range(8))
    register = REGISTER.splitlines(keepends=True)[0] + tanks
    found = registers.check_register(register.encode(), "ru-outdoor")
    done = CliRunner().invoke(main, ["batch", "-", "--ruleset", "ru-outdoor"], input=register)
    for text in (done.stdout, pdfs.text(found.to_pdf())):
        assert text.count("State “Flash point” (T_{") == 3
        assert "Further values to state: 5." in text
    assert load_workbook(io.BytesIO(found.to_workbook()))["What to state"].max_row == 9


def test_a_row_of_the_pdf_says_once_that_a_verdict_depends_on_a_reading():
    register = b"id;air_temperature;kind;substance;volume;bund_area\nD;38;liquid;diesel;50;250\n"
    text = pdfs.text(registers.check_register(register, "ua-outdoor").to_pdf()).partition("Warnings")[0]
    assert text.lower().count("depends on a disputed reading") == text.count("(depends on a disputed reading)") == 1


def test_a_row_that_was_not_assessed_is_never_counted_or_shown_as_certain(monkeypatch):
    monkeypatch.setattr(rows, "check_many", lambda cases: [Result(toy.check(IDLE, x=1)) for _case in cases])
    found = registers.check_register(REGISTER.encode(), "ru-outdoor")
    summary = found.overview()["summary"]
    assert (summary["certain"], summary["not_assessed"]) == (0, 2)
    assert "Not assessed 2" in pdfs.text(found.to_pdf())
    # The workbook looks up the label of each row's outcome.
    found.head["ruleset"] = IDLE.summary("en")
    summary["outcomes"] = {"idle": 0}
    assert load_workbook(io.BytesIO(found.to_workbook()))["Verdicts"]["D2"].value == "not assessed"
