"""Where both the header and the cell, or its format, name a unit."""

import pytest

from hazbound import CaseError
from registers_support import checked, only_error, only_row, read_as, workbook

GAUGE = 600 + 101.325


def receiver(header, cell, other="volume", other_cell="0.82"):
    cell = '"' + cell.replace('"', '""') + '"'
    return only_row(f"id;kind;substance;air_temperature;{other};{header}\nR;gas;methane;35;{other_cell};{cell}\n")


def said(row):
    return " ".join(row.get("warnings", ()))


@pytest.mark.parametrize(
    "header",
    [
        *("pressure (gauge), MPa", "pressure, barg", "pressure [psig]", "pressure (g), MPa", "pressure (gauge)"),
        *("Gauge pressure, MPa", "gauge_pressure", "Тиск, МПа (надл.)", "Надлишковий тиск, МПа", "Давление, ати"),
        *("Давление изб., кгс/см²", "Давление (избыточное), МПа", "Избыточное давление (МПа)", "PRESSURE, BARG"),
    ],
)
@pytest.mark.parametrize("cell", ["0.6 MPa", "6 бар", "6 barg", "0.6 МПа."])
def test_a_cells_unit_keeps_the_headers_gauge_mark(header, cell):
    row = receiver(header, cell)
    assert read_as(row, "sources.0.pressure") == (GAUGE,) * 3
    assert row["result"]["verdict"]["nominal"] == "A"
    assert not said(row)


@pytest.mark.parametrize(
    "cell",
    [
        *("0.6 ± 0.03 MPa", "6 bar ± 5 %", "6 bar ± 30 kPa", "(6 ± 0.3) bar", "570..630 kPa", "0.6 ± 30 kPa"),
        '{"value": 6, "delta": 0.3, "unit": "bar"}',
        '{"min": "5.7 bar", "max": 0.63}',
        '{"fuzzy": ["570 kPa", 0.6, "6.3 bar"]}',
    ],
)
def test_it_keeps_it_in_every_form(cell):
    assert read_as(receiver("pressure (gauge), MPa", cell), "sources.0.pressure") == (671.325, GAUGE, 731.325)


@pytest.mark.parametrize(("header", "below"), [("pressure (gauge)", "MPa"), ("pressure, MPa", "изб.")])
def test_the_mark_and_the_unit_may_stand_in_two_rows(header, below):
    rows = checked(f"id;kind;substance;volume;{header}\n;;;;{below}\nA;gas;methane;1;0.6\nB;gas;methane;1;6 bar\n")
    assert [read_as(row, "sources.0.pressure")[1] for row in rows["rows"]] == [GAUGE, GAUGE]


@pytest.mark.parametrize(
    ("header", "cell", "kilopascals"),
    [
        ("pressure, barg", "0.6 MPa abs", 600),
        ("Давление, ати", "6 ата", 6 * 98.0665),
        ("pressure, barg", '{"value": 6, "unit": "bara"}', 600),
        ("pressure (abs), bar", "6 barg", GAUGE),
    ],
)
def test_a_cell_that_contradicts_the_headers_mark_is_warned_of(header, cell, kilopascals):
    row = receiver(header, cell)
    assert read_as(row, "sources.0.pressure")[1] == pytest.approx(kilopascals)
    assert "contradicts the header’s" in said(row)


def test_a_mark_alone_in_a_cell_does_not_drop_the_headers_unit():
    assert "Cannot read the unit" in only_error(receiver("pressure, MPa", "0.6 изб."))[2]


def test_only_a_pressure_is_gauge():
    with pytest.raises(CaseError, match="Wrong dimension"):
        receiver("mass (gauge)", "5")


@pytest.mark.parametrize(
    ("header", "cell", "ends", "warning"),
    [
        (
            "volume, m³",
            "50 ± 20 l",
            (49.98, 50, 50.02),
            "50 is read in the header’s “m³”, and only its accuracy in “l”",
        ),
        ("volume, l", "2000 ± 0.1 m3", (1.9, 2, 2.1), "only its accuracy"),
        ("volume, m³", "50 ± 2 м3", (48, 50, 52), ""),
        ("volume, m³", "(50 ± 20) l", (0.03, 0.05, 0.07), ""),
        ("volume, m³", "50 l ± 20", (0.03, 0.05, 0.07), "20 is read in “l”, like its neighbour"),
        ("volume, m³", "40..60 l", (0.04, 0.05, 0.06), ""),
        ("volume, m³", "1..3000 l", (0.001, 1.5005, 3), "1 is read in “l”, like its neighbour"),
        ("volume", "50 ± 20 l", (0.03, 0.05, 0.07), ""),
        ("temperature, °C", "35 ± 2 K", (33, 35, 37), "only its accuracy"),
        ("temperature, K", "308.15 ± 2 °C", (33, 35, 37), "only its accuracy"),
        ("pressure, bar", "6 ± 0.3 barg", (671.325, GAUGE, 731.325), ""),
    ],
)
def test_a_number_with_no_unit_beside_one_that_has(header, cell, ends, warning):
    row = receiver(header, cell, *(("pressure", "600") if "volume" in header else ("mass", "5")))
    assert read_as(row, f"sources.0.{header.partition(',')[0]}") == ends
    assert warning in said(row)
    assert bool(warning) == bool(said(row))


def test_litres_of_accuracy_do_not_make_a_large_receiver_harmless():
    assert receiver("volume, m³", "50 ± 20 l", "pressure, MPa", "0.6")["result"]["verdict"]["possible"] == ["A"]


@pytest.mark.parametrize(("header", "cell"), [("pressure, kPa", "0.6 ± 0.03 MPa"), ("pressure, MPa", "6 ± 0.3 barg")])
def test_a_value_that_may_be_in_the_unit_of_its_accuracy_is_refused(header, cell):
    assert "It is not clear whether" in only_error(receiver(header, cell))[2]


@pytest.mark.parametrize("cell", ["0.1", "±0.1", "+/- 5 %"])
def test_a_column_of_accuracies_is_not_passed_over(cell):
    with pytest.raises(CaseError, match="No field has this name"):
        receiver("Δ", cell, "mass", "5")


@pytest.mark.parametrize(
    ("header", "stored", "number_format", "kilograms", "warning"),
    [
        ("mass, kg", 2000, '0.0," t"', 2000, "holds 2000, but its format shows another number. It is read as 2 t."),
        ("mass", 2500, r"#,##0.0,\ \t", 2500, "read as 2.5 t"),
        ("mass, g", 2e6, '0.0,," t"', 2000, "read as 2 t"),
        ("mass, kg", 2000, '0,.0" t"', 2000, "read as 2 t"),
        ("mass, kg", 2000, "0.0,", 2000, "shows another number. It is read as 2000."),
        ("mass, kg", 2000, r"0\.000", 2000, "shows another number"),
        ("mass, kg", 2, '0"000"', 2, "shows another number"),
        ("mass, kg", 2000, '[>=1000]0.0," t";0" kg"', 2000, "read as 2 t"),
        ("mass, kg", 500, '[>=1000]0.0," t";0" kg"', 500, ""),
        ("mass, kg", 2, '0.0" t"', 2000, "a unit other than the header’s. It is read as 2 t."),
        ("mass, t", 2, '0.0" т"', 2000, ""),
        ("mass, kg", 2000, "#,##0.00", 2000, ""),
        ("mass, kg", 2000, r"#\ ##0;[Red]\-0", 2000, ""),
    ],
)
def test_a_format_that_changes_the_number_or_its_unit_is_warned_of(header, stored, number_format, kilograms, warning):
    def amend(sheet):
        sheet["D2"].number_format = number_format

    row = only_row(workbook([["id", "kind", "substance", header], ["A", "gas", "methane", stored]], amend))
    assert read_as(row) == (kilograms,) * 3
    assert warning in said(row)
    assert bool(warning) == bool(said(row))


def test_a_format_with_a_unit_keeps_the_headers_gauge_mark():
    def amend(sheet):
        sheet["E2"].number_format = '0.0" MPa"'

    rows = [["id", "kind", "substance", "volume", "pressure (gauge), MPa"], ["A", "gas", "methane", 1, 0.6]]
    row = only_row(workbook(rows, amend))
    assert (read_as(row, "sources.0.pressure")[1], said(row)) == (GAUGE, "")


@pytest.mark.parametrize("kind", ["gas;methane", "liquid;petrol", "liquefied_gas;propane"])
def test_a_mass_of_zero_is_warned_of(kind):
    row = only_row(f"id;kind;substance;mass\nA;{kind};0\n")
    assert "0 is counted as zero" in " ".join(row["result"]["warnings"])
