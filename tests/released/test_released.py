"""What a release computed and issued still stands, or the rule set's version says that it has changed.

`reports` has one report for each rule set, issued by the release that names its folder. Never regenerate them. Their
private signing key was left out.
"""

import json
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from hazbound import check
from hazbound.registry import rulesets
from hazbound_service.signing.comparison import differences
from hazbound_service.signing.verification import verify_report
from record_results import record_of
from shipped import ROOT

REPORTS = sorted(Path(__file__).parent.glob("reports/*/*.pdf"))


@pytest.mark.parametrize("name", rulesets())
def test_results_change_only_with_the_version(name):
    record = record_of(rulesets()[name])
    assert record.exists(), "This version has no record yet. Run tools/record_results.py."
    entries = json.loads(record.read_text(encoding="utf-8"))
    assert entries
    for example, then in entries.items():
        now = check(then["case"], advice=False).to_dict()
        assert list(differences(then, now)) == [], f"{example} has changed, so raise the version of {name}."
        assert now["indicators"].keys() == then["indicators"].keys()


def test_the_first_release_left_a_report_for_each_of_its_rule_sets():
    recorded = {record.name.removesuffix(".v1.json") for record in Path(__file__).parent.glob("results/*.v1.json")}
    issued = {report.stem for report in REPORTS if report.parent.name == "0.1.0"}
    assert len(issued) == 9
    assert issued <= recorded


@pytest.mark.parametrize("report", REPORTS, ids=lambda report: f"{report.parent.name}/{report.stem}")
def test_an_old_report_is_verified_or_its_rule_set_has_a_new_version(report):
    verification = verify_report(report.read_bytes(), [report.with_name("certificate.pem").read_text()])
    same_rules = verification.issued["ruleset"]["version"] == rulesets()[report.stem].version
    assert verification.status in (["verified"] if same_rules else ["verified", "rules_changed"]), verification.reason


def test_the_lock_pins_every_dependency_and_names_no_address():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    lock = (ROOT / "requirements.lock").read_text(encoding="utf-8")
    pins = [Requirement(line) for line in lock.splitlines() if not line.startswith("#")]
    extras = project["optional-dependencies"]
    for wanted in map(Requirement, [*project["dependencies"], *extras["cluster"], *extras["dev"]]):
        own = [pin for pin in pins if canonicalize_name(pin.name) == canonicalize_name(wanted.name)]
        assert own or wanted.name == "hazbound", f"{wanted} is not pinned. Run make lock."
        assert all(spec.operator == "==" and spec.version in wanted.specifier for pin in own for spec in pin.specifier)
    assert "://" not in lock
