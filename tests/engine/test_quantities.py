import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hazbound.inputs.estimate import Measure
from hazbound.inputs.typed import QuantityError

PRESSURE = Measure("kPa", above=0, absolute_pressure=True)
MASS = Measure("kg", at_least=0)
TEMPERATURE = Measure("°C", above=-273.15)
FRACTION = Measure(at_least=0, at_most=1)
LFL = Measure("%", above=0, at_most=100)


def ends(measure, typed):
    estimate = measure.read(typed)
    return estimate.lower, estimate.nominal, estimate.upper


@pytest.mark.parametrize(
    ("measure", "typed", "value"),
    [
        (MASS, 12, 12),
        (MASS, "12 kg", 12),
        (MASS, "1,5 т", 1500),
        (MASS, "12 500 кг", 12500),
        (MASS, "12\N{NO-BREAK SPACE}500,5", 12500.5),
        (MASS, "0", 0),
        (PRESSURE, "2,5 МПа", 2500),
        (PRESSURE, "2,5 Мпа", 2500),
        (PRESSURE, {"value": 2.5, "unit": "MPa"}, 2500),
        (PRESSURE, "6 bar", 600),
        (PRESSURE, "6 barg", 701.325),
        (PRESSURE, "0.5 MPa(g)", 601.325),
        (PRESSURE, "0,5 МПа (изб.)", 601.325),
        (PRESSURE, "0,5 МПа надлишковий", 601.325),
        (PRESSURE, "0,5 МПа надл.", 601.325),
        (PRESSURE, "10 кгс/см²", 980.665),
        (PRESSURE, "10 кгс/см2", 980.665),
        (PRESSURE, "10 ати", 1081.99),
        (PRESSURE, "1 атм", 101.325),
        (TEMPERATURE, "301.15 K", 28),
        (TEMPERATURE, "301,15 К", 28),
        (TEMPERATURE, "−5 °С", -5),
        (TEMPERATURE, "212 °F", 100),
        (TEMPERATURE, "0 °C", 0),
        (Measure("m³"), "820 л", 0.82),
        (Measure("m³"), "5 м3", 5),
        (Measure("m³"), "5 куб. м", 5),
        (Measure("m"), "500 мм", 0.5),
        (Measure("s"), "2 хв", 120),
        (Measure("kg/s"), "3600 кг/год", 1),
        (Measure("kg/s"), "3600 кг/ч", 1),
        (Measure("kg/s"), "36 т/ч", 10),
        (Measure("1/year"), "1e-6 1/год", 1e-6),
        (Measure("1/year"), "2,5·10⁻⁵ 1/рік", 2.5e-5),
        (Measure("1/year"), "10^-6 год^-1", 1e-6),
        (Measure("MJ/kg"), "45604 кДж/кг", 45.604),
        (Measure("kg/kmol"), "16.04 g/mol", 16.04),
        (Measure("J/(kg·K)"), "2.1 кДж/(кг·К)", 2100),
        (Measure("J/(kg·K)"), "2.1 kJ/(kg·°C)", 2100),
        (Measure("h/year"), "2000 год/рік", 2000),
        (FRACTION, "876,6 ч/год", 0.1),
        (Measure("kW/m²"), "4 кВт·м–2", 4),
        (Measure("J/(kg·K)"), "1 ккал/(кг·град)", 4186.8),
        (TEMPERATURE, "273.15 °K", 0),
        (LFL, "5,28 % об.", 5.28),
        (FRACTION, "10 %", 0.1),
    ],
)
def test_exact_values_convert_without_rounding_error(measure, typed, value):
    assert ends(measure, typed) == (value, value, value)


@pytest.mark.parametrize(
    ("measure", "typed", "expected"),
    [
        (MASS, {"value": 12, "delta": 0.5}, (11.5, 12, 12.5)),
        (MASS, {"value": 12, "delta_percent": 5}, (11.4, 12, 12.6)),
        (MASS, "12 ± 0.5 kg", (11.5, 12, 12.5)),
        (MASS, "(12 ± 0,5) т", (11500, 12000, 12500)),
        (MASS, "(2.5±0.1)·10^3 kg", (2400, 2500, 2600)),
        (MASS, "(2..3)·10³ кг", (2000, 2500, 3000)),
        (MASS, "(12 ± 5 %) t", (11400, 12000, 12600)),
        (MASS, "100..1e3", (100, 550, 1000)),
        (FRACTION, "(0.5 ± 0.1) %", (0.004, 0.005, 0.006)),
        (Measure("1/year"), "(1,2 ± 0,1)·10⁻⁶ год–1", (1.1e-6, 1.2e-6, 1.3e-6)),
        (MASS, "1 t ± 20 kg", (980, 1000, 1020)),
        (MASS, "12 kg +/- 5 %", (11.4, 12, 12.6)),
        (MASS, {"min": 10, "max": 14}, (10, 12, 14)),
        (MASS, {"min": 10, "max": 14, "value": 11}, (10, 11, 14)),
        (MASS, "10..14 kg", (10, 12, 14)),
        (MASS, "10–14 кг", (10, 12, 14)),
        (LFL, "5 ± 0.5 %", (4.5, 5, 5.5)),
        (LFL, {"value": 5, "delta_percent": 10}, (4.5, 5, 5.5)),
        (TEMPERATURE, "300 ± 2 K", (24.85, 26.85, 28.85)),
        (TEMPERATURE, "-10..-5", (-10, -7.5, -5)),
        (TEMPERATURE, {"value": 50, "delta": 9, "unit": "°F"}, (5, 10, 15)),
        (PRESSURE, "5 ± 0.1 barg", (591.325, 601.325, 611.325)),
    ],
)
def test_accuracies_and_ranges(measure, typed, expected):
    assert ends(measure, typed) == expected


@pytest.mark.parametrize(
    ("measure", "typed", "note"),
    [
        (Measure("kg/s"), "1 кг/год", "hour"),
        (Measure("1/year"), "1 1/год", "year"),
        (PRESSURE, "1 barg", "101.325"),
        (FRACTION, "0.9 ± 0.2", "clipped"),
        (Measure("MJ/kg"), "45,604", "decimal mark"),
    ],
)
def test_a_reading_that_could_surprise_is_noted(measure, typed, note):
    assert note in " ".join(measure.read(typed).notes)


def test_a_range_is_clipped_at_a_closed_limit():
    assert ends(MASS, "1 ± 2") == (0, 1, 3)


@pytest.mark.parametrize(
    ("measure", "typed", "cause"),
    [
        (MASS, "12 m", "Wrong dimension"),
        (MASS, "12 barg", "Wrong dimension"),
        (FRACTION, "1 kg", "Wrong dimension"),
        (PRESSURE, "2 mPa", "Unknown unit"),
        (PRESSURE, "10 кг/см²", "Wrong dimension"),
        (MASS, "12 parsecs", "Unknown unit"),
        (MASS, float("nan"), "NaN"),
        (MASS, float("inf"), "NaN"),
        (MASS, "nan", "Cannot read"),
        (MASS, "", "Cannot read"),
        (MASS, "10-14", "Cannot read"),
        (MASS, "1.234,5", "Cannot read"),
        (MASS, "1,500 kg", "ambiguous"),
        (MASS, "1.2 ± 0.1e-6", "ambiguous"),
        (MASS, "2..3·10³", "ambiguous"),
        (MASS, True, "number"),
        (MASS, [1, 2], "number"),
        (MASS, 1e200, "in size"),
        (MASS, {"min": 14, "max": 10}, "reversed"),
        (MASS, {"min": 10, "max": 14, "value": 15}, "outside"),
        (MASS, {"value": 1, "delta": -1}, "negative"),
        (MASS, {"value": 1, "delta": 1, "delta_percent": 1}, "Give value"),
        (MASS, {"value": 1, "detla": 1}, "Did you mean delta"),
        (MASS, -1, "Impossible"),
        (FRACTION, 1.2, "Impossible"),
        (PRESSURE, "1 ± 1", "must stay above"),
        (MASS, {"slices": [{"share": 0.5, "value": 1}]}, "sum to 0.5"),
    ],
)
def test_refusals_name_the_cause(measure, typed, cause):
    with pytest.raises(QuantityError, match=cause):
        measure.read(typed)


PIECES = [*"0123456789.,-+±% /()^·eE", "..", "kg", "°C", "K", "МПа", "barg", "год", "10⁻⁶", "²", "m", "1/", "изб"]


@settings(max_examples=600, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(PIECES), max_size=9).map("".join), st.sampled_from([MASS, PRESSURE, TEMPERATURE, LFL]))
def test_any_text_gives_an_ordered_range_or_a_refusal(typed, measure):
    try:
        lower, nominal, upper = ends(measure, typed)
    except QuantityError:
        return
    assert measure.ends[0] <= lower <= nominal <= upper <= measure.ends[1]


def test_an_end_that_lacks_the_gauge_mark_of_the_other_is_warned_of():
    estimate = PRESSURE.read({"min": "0.5 MPa", "max": 6, "unit": "barg"})
    assert (estimate.lower, estimate.upper) == (500, 701.325)
    assert any("read as absolute" in note for note in estimate.notes)
