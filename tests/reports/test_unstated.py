"""What the report says about open values and about readings taken together."""

import re

import pytest

import pdfs
import toy
from hazbound import check
from hazbound_reports.report import render_report
from open_cases import DIESEL, IDLE, SUM, as_first_released, depot


def pages(**inputs):
    return pdfs.pages(render_report(toy.check(SUM, **inputs)))


@pytest.mark.parametrize("lang", ["en", "uk", "ru"])
def test_page_one_says_what_to_state(lang):
    result = check(DIESEL).to_dict(lang)
    (question,) = result["verdict"]["to_state"]
    assert " ".join(question["text"].split()) in pdfs.pages(render_report(result))[0]


def test_exact_inputs_are_not_called_inaccurate_and_an_open_value_is_not_called_exact():
    first, *rest = pages(x=7.8)
    assert "The case does not state enough to decide." in first
    assert "not accurate enough" not in first
    assert "These bounds also cover the open values." in first
    assert "Gap 0 m open value 0 … 0.5" in " ".join(rest)


def test_the_properties_of_an_open_grade_are_said_to_be_those_of_the_nominal_one():
    assert "shown for its nominal option" in pdfs.text(render_report(check(DIESEL).to_dict()))
    assert "shown for its nominal option" not in " ".join(pages(x=1))


def test_witnesses_show_their_open_values_in_full():
    result = toy.check(SUM, x=7.8)
    result["witnesses"][0]["open_values"][0]["value"] = 0.2123456789
    assert re.search(r"Witnesses.* Open values Gap 0\.2123456789 m 0 m Indicators", pdfs.text(render_report(result)))


def test_each_default_says_of_what_kind_it_is():
    text = " ".join(pages(x=1))
    for words in ("0.5 m open value Nobody measured it.", "Margin: 1 cautious It is never more.", "Fee: 1 prescribed"):
        assert words in text
    assert "cautious: no other value is more adverse" in text
    assert "not justified" not in text


def test_an_open_value_that_changes_nothing_stays_off_page_one():
    first, *rest = pages(x=1)
    assert "Gap" not in first
    assert "bounds also cover" not in first
    assert "computed with each open value at its nominal one" in " ".join(rest)


def test_a_depot_keeps_its_indicators_on_page_one_and_lists_the_rest_after_it():
    first, *rest = pdfs.pages(render_report(check(depot(12, "T_{{{}}}")).to_dict()))
    assert re.findall(r"\(T_\{(\d+)\}\)", first) == ["1", "2", "3"]
    assert "Further values to state: 9." in first
    assert "Overpressure at 30 m" in first
    assert re.findall(r"\(T_\{(\d+)\}\)", " ".join(rest)) == [str(number) for number in range(1, 13)]
    # One tank is enough for category A, and the witnesses agree on the others.
    assert " ".join(rest).partition("Open values")[2].partition("Indicators")[0].count("Flash point") == 1


def test_readings_that_matter_only_together_are_listed_after_the_single_ones():
    together = "Readings taken together The first point: more The second point: more over: certain changes the verdict"
    assert f"more under: certain same verdict {together}" in " ".join(pages(x=5))
    assert "Readings taken together" not in " ".join(pages(x=1))


def test_a_result_of_the_first_release_still_says_that_it_depends_on_a_reading():
    text = pdfs.text(render_report(as_first_released(toy.check(SUM, x="7..9", gap=0))))
    assert "This verdict depends on a disputed reading of the rules: The first point" in text
    assert "The data are not accurate enough to decide." in text
    assert "Kind of default" not in text


def test_page_one_says_once_that_nothing_was_assessed():
    first = pdfs.pages(render_report(toy.check(IDLE, x=1)))[0]
    assert (first.count("Nobody is listed."), first.count("certain")) == (1, 0)
