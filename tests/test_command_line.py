"""`hazbound check`, as a user runs it."""

import json
import shutil
import subprocess
import sys

import click
import pytest
from click.testing import CliRunner

import toy
from hazbound import check
from hazbound_service.cli import main
from hazbound_service.summary import summary
from open_cases import DIESEL, SUM, as_first_released, depot
from shipped import ROOT

EXAMPLE = ROOT / "examples" / "methane-receiver.json"


def run(*args, stdin=None):
    return CliRunner().invoke(main, ["check", *map(str, args)], input=stdin, catch_exceptions=False)


def test_the_summary_leads_with_the_verdict_in_the_chosen_language():
    assert run(EXAMPLE).stdout.splitlines()[0].endswith(": questionable")
    ukrainian = run(EXAMPLE, "--lang", "uk").stdout
    assert ukrainian.splitlines()[0].endswith(": сумнівно")
    assert "4,88 кПа" in ukrainian
    assert "sources.0.pressure = 600 кПа" in ukrainian


def test_json_from_standard_input_is_the_python_result():
    done = subprocess.run(
        [sys.executable, "-m", "hazbound_service", "check", "-", "--json"],
        input=EXAMPLE.read_text(encoding="utf-8").encode("utf-16"),
        capture_output=True,
        check=True,
    )
    assert json.loads(done.stdout) == check(json.loads(EXAMPLE.read_bytes())).to_dict()


@pytest.mark.parametrize(
    ("names", "status"), [("questionable", 1), ("A", 1), ("unresolved,B", 0), ("certain", 0), ("questionnable", 2)]
)
def test_fail_on(names, status):
    assert run(EXAMPLE, "--fail-on", names).exit_code == status


def test_bad_input_exits_2_and_names_the_faults_for_people_and_programs():
    done = run("-", "--json", stdin='{"ruleset": "ua-outdoor", "air_temperatur": 1}')
    assert done.exit_code == 2
    assert {fault["path"] for fault in json.loads(done.stdout)["errors"]} == {"sources", "air_temperatur"}
    assert "air_temperatur: Unknown field. Did you mean air_temperature?" in done.stderr


def test_the_report_is_written_but_never_over_the_case(tmp_path):
    case = shutil.copy(EXAMPLE, tmp_path)
    assert run(case, "--pdf", tmp_path / "report.pdf").exit_code == 0
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")
    assert run(case, "--pdf", case).exit_code == 2
    assert (tmp_path / EXAMPLE.name).read_bytes() == EXAMPLE.read_bytes()
    nowhere = run(case, "--pdf", tmp_path / "no" / "report.pdf")
    assert (nowhere.exit_code, "Cannot write" in nowhere.stderr) == (2, True)


def test_the_summary_says_what_to_state_before_any_figure():
    text = " ".join(run("-", stdin=json.dumps(DIESEL)).stdout.split())
    asked = text.partition("Overpressure")[0]
    assert "What to state - Say which diesel (s1): the winter grade gives" in asked
    assert "[sources.0.substance.base]" in asked
    assert 'Category V (Вз): sources.0.substance.base = "summer diesel"' in text


def test_the_summary_of_a_depot_stays_short():
    text = " ".join(run("-", stdin=json.dumps(depot(12))).stdout.split())
    assert text.count("State “Flash point”") == 5
    assert "and 7 more: see --json Overpressure" in text
    assert "Category A (АН): sources.0.substance.flash_point = 28 °C - Category B" in text


def test_the_summary_marks_the_kinds_of_default_and_reads_an_older_result():
    result = toy.check(SUM, x=1)
    assert "Margin: 1 (cautious)\n  - Fee: 1 (prescribed)" in summary(result)
    assert "Margin: 1\n" in summary(as_first_released(result))


def test_a_narrow_terminal_keeps_the_verdict_on_the_first_line(monkeypatch):
    monkeypatch.setenv("COLUMNS", "30")
    lines = click.unstyle(summary(toy.check(SUM, x=5))).splitlines()
    assert lines[:2] == ["under: certain", "(depends on a disputed reading)"]
