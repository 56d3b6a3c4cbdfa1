"""A register as people save it gives the result of a clean one, or a message that says where and why."""

import codecs
import csv
import io

import pytest

from hazbound import CaseError, check
from hazbound.errors import UnreadableError
from hazbound_service.registers import grid
from registers_support import checked, only_error, only_row, read_as

ROWS = [
    ["id", "kind", "substance", "mass", "volume", "air_temperature"],
    ["Ресивер 1", "gas", "метан", "1250.5 ± 0.5", "", "35"],
    ["T-1", "liquid", "acetone", "", "2.5..3.5", "-5"],
    ["T-1", "gas", "propane", "0.75", "", ""],
]
UNITS = ["", "", "", "kg", "m3", "°c"]
GAS = "id;kind;substance;{header}\nA;gas;methane;{cell}\n"


def saved(rows=ROWS, delimiter=",", **dialect):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, **dialect).writerows(rows)
    return text.getvalue()


def with_commas(space=""):
    def local(cell):
        return cell.replace(".", ",").replace(",,", "..").replace("1250", f"1{space}250")

    return [ROWS[0], *([*row[:3], *map(local, row[3:])] for row in ROWS[1:])]


def gas(cell, header="mass"):
    return only_row(GAS.format(header=header, cell=cell))


@pytest.fixture(scope="module")
def clean():
    return checked(saved())["rows"]


def test_rows_of_one_id_are_the_case_that_json_would_give(clean):
    sources = [
        {"id": "1", "kind": "liquid", "substance": "acetone", "volume": "2.5..3.5"},
        {"id": "2", "kind": "gas", "substance": "propane", "mass": 0.75},
    ]
    alone = check({"ruleset": "ua-outdoor", "air_temperature": -5, "sources": sources}, advice=False).to_dict()
    assert [row["id"] for row in clean] == ["Ресивер 1", "T-1"]
    assert all(clean[1]["result"][part] == alone[part] for part in ("verdict", "indicators", "inputs"))
    assert read_as(clean[0]) == (1250, 1250.5, 1251)


SAME = {
    "UTF-8 with a mark": saved().encode("utf-8-sig"),
    "UTF-16": saved(delimiter="\t").encode("utf-16"),
    "UTF-16, big end first": codecs.BOM_UTF16_BE + saved().encode("utf-16-be"),
    "UTF-16 without a mark": saved().encode("utf-16-le"),
    "Windows-1251": saved(with_commas(), ";").encode("cp1251"),
    "decimal commas in quotes": saved(with_commas()),
    "spaces in numbers": saved(with_commas(" "), ";"),
    "no-break spaces in numbers": saved(with_commas("\u00a0"), ";"),
    "narrow spaces in numbers": saved(with_commas("\u202f"), "\t"),
    "English thousands": saved().replace("1250.5 ± 0.5", '"1,250.5 ± 0.5"'),
    "German thousands": saved(with_commas("."), ";"),
    "a title": saved([["Register of installations, 2026; mass and volume"], [], ["Site:", "North"], *ROWS], ";"),
    "a title that ends like a unit": saved([["Installation:", "Site:"], ["Реестр", "на", "2026", "г."], *ROWS]),
    "empty rows": saved([ROWS[0], [], ROWS[1], [""] * 6, ROWS[2], ["-"] * 6, ROWS[3], [" "]]),
    "an empty first column": saved([["", *row] for row in ROWS]),
    "a delimiter at each end of line": saved([[*row, ""] for row in ROWS]),
    "everything in quotes": saved(quoting=csv.QUOTE_ALL),
    "padding": saved().replace(",", " , "),
    "old Mac line ends": saved(lineterminator="\r"),
    "a declared delimiter": "sep=;\r\n" + saved(delimiter=";"),
    "capitals": saved([[cell.upper() for cell in ROWS[0]], *([r[0], r[1].upper(), *r[2:]] for r in ROWS[1:])]),
    "other order of columns": saved([row[::-1] for row in ROWS]),
    "the header repeated": saved([*ROWS[:2], ROWS[0], *ROWS[2:]]),
    "the header repeated in capitals": saved([*ROWS[:2], [title.upper() for title in ROWS[0]], *ROWS[2:]]),
    "the header in two languages": saved([["Код", "Тип", "Речовина", "Маса, кг", "Об'єм"], *ROWS]),
    "units on each page": saved([ROWS[0], UNITS, ROWS[1], ROWS[0], UNITS, *ROWS[2:]]),
    "m³ as Windows-1251 saves it": saved().replace("volume", '"volume, m³"').encode("cp1251", "replace"),
    "numbered columns": saved([ROWS[0], list("123456"), *ROWS[1:]]),
    "remarks": saved([[*ROWS[0], "Примітка", "# year"], *([*row, "2 шт;\n“new”", "1998"] for row in ROWS[1:])]),
    "dashes for nothing": saved([[cell or "—" for cell in row] for row in ROWS]),
    "Ukrainian": saved([["Ідентифікатор", "Тип", "Речовина", "Маса", "Об'єм", "Температура повітря"], *ROWS[1:]]),
    "Russian": saved([["Идентификатор", "Вид", "Вещество", "Масса", "ОБЪЕМ", "температура воздуха"], *ROWS[1:]]),
}


@pytest.mark.parametrize("name", SAME)
def test_it_gives_the_same_result(name, clean):
    assert checked(SAME[name])["rows"] == clean


@pytest.mark.parametrize(("encoding", "name"), [("cp1251", "Їдальня"), ("cp866", "Склад"), ("cp1252", "Behälter")])
def test_an_inferred_code_page_is_named(encoding, name):
    batch = checked(f"id;kind;substance;mass\n{name};gas;methane;1\n".encode(encoding))
    assert batch["rows"][0]["id"] == name
    assert encoding[2:] in batch["warnings"][0]


@pytest.mark.parametrize(
    ("header", "cell", "kilograms"),
    [
        ("mass, t", "2", (2000, 2000, 2000)),
        ("Маса (т)", "1..3", (1000, 2000, 3000)),
        ("mass [t]", "2 ± 5 %", (1900, 2000, 2100)),
        ("mass_kg", "2", (2, 2, 2)),
        ("MASS, T", "2", (2000, 2000, 2000)),
        ("Mass released in g", "500", (0.5, 0.5, 0.5)),
        ("mass, t", "12 ± 1 kg", (11999, 12000, 12001)),
        ("mass, t", "12 kg ± 1", (11, 12, 13)),
        ("mass", "2 T", (2000, 2000, 2000)),
        ("mass, t", '{"min": 1, "max": 4, "value": 2}', (1000, 2000, 4000)),
    ],
)
def test_a_unit_comes_from_the_cell_or_else_from_the_header(header, cell, kilograms):
    assert read_as(gas(cell, header)) == kilograms


@pytest.mark.parametrize(
    "head",
    [
        "id;kind;substance;mass\n;;;т",
        "id;kind;substance;mass\nUnit;text;name;t",
        ";;;t\nid;kind;substance;mass",
        "id;kind;substance;mass\nКод;Тип;Речовина;Маса, т",
        "Код;Тип;Речовина;Маса, т\nid;kind;substance;mass",
        "id;kind;substance;mass, t\n;;;т",
    ],
)
def test_units_may_stand_in_a_row_next_to_the_header(head):
    assert read_as(only_row(f"{head}\nA;gas;methane;2\n")) == (2000, 2000, 2000)


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        (["{header}", "{row}", "id;kind;substance;mass, t", "{row}"], "Row 3: It gives other columns or units"),
        (["{header}", "{row}", "id;kind;substance;volume", "{row}"], "Row 3: It gives other columns or units"),
        (["{header}", "{row}", ";;;t", "{row}"], "Row 3: It gives other columns or units"),
        (["{header}, kg", ";;;t", "{row}"], "Row 2: It gives other columns or units"),
        (["{header}", "Код;Тип;Речовина;Вага, т", "{row}"], "Row 2: It gives other columns or units"),
        (["{header}", ";;;tonns", "{row}"], "Row 2, column “mass”: Unknown unit"),
        (["{header};volume", ";;;t;1000 l", "{row};"], "Row 2, column “volume”: Cannot read the unit"),
        (["{header}", "{row}", "{header};volume", "{row};"], "Row 1: It belongs to a table, but stands above"),
        (["{row}", "{header}", "{row}"], "Row 1: It belongs to a table, but stands above"),
    ],
)
def test_rows_are_never_read_under_a_header_that_is_not_theirs(lines, cause):
    with pytest.raises(CaseError, match=cause):
        checked("\n".join(lines).format(header="id;kind;substance;mass", row="A;gas;methane;2"))


def test_a_header_may_say_that_a_pressure_is_gauge():
    assert read_as(gas("2;1", "Pressure (gauge), bar;volume"), "sources.0.pressure")[1] == 301.325


@pytest.mark.parametrize("title", ["Речовина", "Material"])
def test_one_label_serves_every_kind_of_row(title):
    rows = checked(f"id;kind;{title};mass\nA;gas;methane;0.1\nB;hot_material;steel;\n")["rows"]
    assert [row["result"]["verdict"]["possible"] for row in rows] == [["D"], ["G"]]


def test_a_per_cent_sign_in_a_header_is_not_lost():
    row = gas("1;20", "mass;participation, %")
    assert read_as(row, "sources.0.participation") == (0.2, 0.2, 0.2)


def test_nested_fields_have_columns():
    row = gas(
        "500;4;100;10;0,05;20", "pressure;lfl;Pipe 2: Inner diameter, mm;pipes.2.length;pipe 7 diameter;pipe_7_length"
    )
    paths = ["substance.lfl", "pipes.0.diameter", "pipes.0.length", "pipes.1.diameter", "pipes.1.length"]
    assert [read_as(row, f"sources.0.{path}")[1] for path in paths] == [4, 0.1, 10, 0.05, 20]


@pytest.mark.parametrize(("cell", "flag"), [("так", True), ("ИСТИНА", True), ("1", True), ("No", False)])
def test_flags(cell, flag):
    assert gas(f"1;{cell}", "mass;used_as_fuel")["result"]["inputs"]["sources.0.used_as_fuel"]["value"] is flag


@pytest.mark.parametrize(
    ("delimiter", "cell", "neighbour", "value"),
    [
        (";", "1,500", "20,5", 1.5),
        (";", "1,234", "20", 1.234),
        (",", "1.500", "20", 1.5),
        (";", "1 500,000", "20", 1500),
        (";", "1,500", "20", None),
        (";", "1.500", "20", None),
        (";", "1.234", "20,5", None),
        (",", "1,234", "20", None),
        (",", "1,500", "20.5", None),
    ],
)
def test_three_digits_after_a_mark_follow_the_rest_of_the_register(delimiter, cell, neighbour, value):
    row = only_row(saved([ROWS[0], ["A", "gas", "methane", cell, "", neighbour]], delimiter))
    if value is None:
        assert only_error(row)[:2] == (2, "mass")
        assert f"“{cell}” is ambiguous" in row["errors"][0]["text"]
    else:
        assert read_as(row)[1] == value
        assert ("warnings" in row) == (value < 2 and "," in cell)


@pytest.mark.parametrize(
    ("line", "column", "cause"),
    [
        ("B,gas,methane,abc,,", "mass", "Cannot read"),
        ("B,gas,methane,-1,,", "mass", "below"),
        ("B,gas,methane,5 m,,", "mass", "Wrong dimension"),
        ("B,gas,methane,05.мар,,", "mass", "date"),
        ("B,gas,methane,#DIV/0!,,", "mass", "spreadsheet error"),
        ('B,gas,methane,{"value": NaN},,', "mass", "NaN"),
        ('B,gas,methane,"{""min"": 1, ""min"": 2}",,', "mass", "twice"),
        ("B,gas,methane,,,", "mass", "Give the mass"),
        ("B,gas,metane,1,,", "substance", "Methane"),
        ("B,plasma,methane,1,,", "kind", "not one of"),
        ("B,,methane,1,,", "kind", "required"),
        ("B,solid,wood,1,,", "mass", "no such field"),
        ("B,gas,methane,1,,hot", "air_temperature", "Cannot read"),
        (",gas,methane,1,,", "id", "needs the id"),
        ("B,gas,methane,2,5,,", None, "in quotes"),
        ("B,gas,methane,1,,,x", None, "7 cells"),
        ('B,gas,"methane,1,,', None, "quotation mark"),
    ],
)
def test_a_bad_row_is_named_and_the_others_go_on(line, column, cause):
    good = "{},gas,methane,1,,"
    first, bad, last = checked("\n".join([",".join(ROWS[0]), good.format("A"), "", line, good.format("C")]))["rows"]
    assert only_error(bad)[:2] == (4, column)
    assert cause in only_error(bad)[2]
    assert read_as(first) == read_as(last) == (1, 1, 1)


def test_two_stray_quotes_do_not_swallow_the_rows_between():
    text = 'id,kind,substance,mass,note\nA,gas,methane,1,"big\nB,gas,methane,2,\nC,gas,methane,3,pipe 2"\n'
    assert [(row["id"], "result" in row) for row in checked(text)["rows"]] == [("A", False), ("B", True), ("C", True)]


def test_an_installation_with_one_bad_source_gets_no_verdict():
    row = only_row("id;kind;substance;mass\nA;gas;methane;1\nA;gas;methane;-900\n")
    assert only_error(row)[:2] == (3, "mass")


def test_rows_of_an_installation_must_agree_on_what_they_share():
    text = "id;kind;substance;mass;air_temperature\nA;gas;methane;1;20\na;gas;methane;1;{}\n"
    assert "is taken for the installation of row 2" in only_row(text.format("293.15 K"))["warnings"][0]
    assert only_error(only_row(text.format("30")))[:2] == (3, "air_temperature")


def test_ids_that_look_the_same_are_one_installation():
    row = only_row("id;kind;substance;mass\nT-1;gas;methane;0.1\n\N{CYRILLIC CAPITAL LETTER TE}–1;gas;methane;900\n")
    assert row["result"]["verdict"]["possible"] == ["A"]
    assert "is taken for the installation of row 2" in row["warnings"][0]


def test_a_second_name_does_not_cost_the_verdict():
    row = only_row("id;name;kind;substance;mass\nA;North;gas;methane;1\nA;South;gas;methane;1\n")
    assert row["result"]["name"] == "North"
    assert "Row 3, column “name”: It differs from row 2" in row["warnings"][0]


def test_a_row_without_an_id_casts_doubt_on_the_one_above():
    above, _nameless = checked("id;kind;substance;mass\nA;gas;methane;1\n;gas;methane;900\n")["rows"]
    assert "Row 3 has no id" in above["warnings"][0]


def test_a_cell_under_no_header_is_not_dropped():
    assert only_error(gas("1;7", "mass;"))[:2] == (2, "E")


def test_a_column_of_words_that_is_not_read_is_named():
    assert checked(GAS.format(header="mass;Owner", cell="1;North works"))["warnings"] == [
        "The column “Owner” is not read."
    ]


def test_a_rule_set_without_a_list_takes_one_row_each():
    text = "id,density,heat_of_combustion,lfl,mass,explosion_frequency\nA,0.7,50,5,100,1e-5\nB,1,1,5,1,0\nB,1,1,5,1,0\n"
    first, second = checked(text, "elementary-gas")["rows"]
    assert first["result"]["verdict"]["possible"] == ["dangerous"]
    assert only_error(second)[:2] == (4, "id")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (
            GAS.format(header="mass;air temprature", cell="1;warm"),
            "column “air temprature”.*Did you mean air temperature",
        ),
        (GAS.format(header="mass;Weather", cell="1;35"), "Row 1, column “Weather”: No field"),
        (GAS.format(header="mass;mass ±", cell="1;0.5"), "column “mass ±”"),
        (GAS.format(header="mass;density", cell="1;700"), "column “density”"),
        (GAS.format(header="mass, m", cell="1"), "column “mass, m”: Wrong dimension"),
        (GAS.format(header="mass;id", cell="1;B"), "Two columns"),
        ("kind;substance;mass\ngas;methane;1\n", "no column “id”"),
        ("A;gas;methane;1\n", "No header"),
        ("id;kind;mass\n\n", "no rows"),
        ("", "empty"),
        ("id;kind\n" + ";" * 300 + "x", "200 columns"),
    ],
)
def test_a_bad_header_stops_the_check(data, cause):
    with pytest.raises(CaseError, match=cause):
        checked(data)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"\xd0\xcf\x11\xe0" + bytes(100), "old .xls"),
        (bytes(range(256)) * 4, "neither|not .* text"),
        (saved().encode() + b"C,gas,m\xe9thane,1,,\n", "Row 5 is not UTF-8"),
        (saved().encode("utf-16")[:-1], "not UTF-16"),
    ],
)
def test_what_is_not_text_is_refused(data, cause):
    with pytest.raises(UnreadableError, match=cause):
        checked(data)


def test_the_limits_on_rows_and_bytes():
    with pytest.raises(CaseError, match="more than 50000 rows"):
        checked("id;kind\n" + "A;gas\n" * (grid.MAX_ROWS + 1))
    with pytest.raises(CaseError, match="larger than 10 MiB"):
        checked(bytes(grid.MAX_BYTES + 1))
