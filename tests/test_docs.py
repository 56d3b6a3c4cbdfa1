"""The manual's examples run, and its links lead somewhere."""

import json
import re
import shutil

import pytest

from hazbound import check
from hazbound.registry import rulesets
from shipped import ROOT

FILES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/**/*.md"))]
PAGES = {str(page.relative_to(ROOT)): page for page in FILES}


def blocks(name, language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGES[name].read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("name", [name for name in PAGES if blocks(name, "json")])
def test_json_parses_and_cases_are_checked(name):
    for document in map(json.loads, blocks(name, "json")):
        if isinstance(document, dict) and document.get("ruleset") in list(rulesets()):
            assert check(document, advice=False).status != "unresolved"


@pytest.mark.parametrize("name", [name for name in PAGES if blocks(name, "python")])
def test_python_runs(name, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "manual"}
    for block in blocks(name, "python"):
        exec(compile(block, name, "exec"), namespace)
    assert len(namespace) > 2


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("name", PAGES)
def test_links_and_named_examples_exist(name):
    page = PAGES[name]
    text = page.read_text(encoding="utf-8")
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        assert not anchor or anchor in anchors(linked), f"{target}#{anchor}"
    assert [
        file for file in re.findall(r"\b(?:examples|benchmarks)/[\w./-]*\w", text) if not (ROOT / file).exists()
    ] == []


def test_the_validation_page_is_current():
    import validation_page

    assert validation_page.PAGE.read_text(encoding="utf-8") == validation_page.page()
