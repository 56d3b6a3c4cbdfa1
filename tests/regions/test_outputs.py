"""The command, the route and the pictures."""

import io
import json
from xml.etree import ElementTree

import numpy as np
import pytest
from click.testing import CliRunner
from matplotlib.image import imread
from pypdf import PdfReader

from hazbound import map_regions
from hazbound.run_length import from_runs
from hazbound_reports.figures import criterion_curves, render_figure
from hazbound_reports.figures._surfaces import surface_of
from hazbound_service.cli import main
from serving import running
from shipped import ROOT

EXAMPLES = ROOT / "examples" / "regions"
METHANE = EXAMPLES / "methane-receiver.json"


def load(name):
    return json.loads((EXAMPLES / f"{name}.json").read_text(encoding="utf-8"))


def run(*args, stdin=None):
    return CliRunner().invoke(main, ["regions", *map(str, args)], input=stdin, catch_exceptions=False)


def pictures(request):
    return {block["kind"]: block for block in map_regions(request).to_dict()["sections"][1]["blocks"]}


def test_the_command_writes_the_summary_and_every_file(tmp_path):
    done = run(METHANE, "--lang", "uk", "--pdf", tmp_path / "map.pdf", "--png", tmp_path / "new", "--svg", tmp_path)
    assert "Частки простору" in done.stdout
    for kind in ("region_map", "criterion_curves"):
        assert imread(tmp_path / "new" / f"{kind}.png").shape[1] > 1000
        assert ElementTree.parse(tmp_path / f"{kind}.svg").getroot().tag.endswith("svg")
    pages = PdfReader(tmp_path / "map.pdf").pages
    assert "Область сумнівних рішень" in pages[0].extract_text()
    text = " ".join(page.extract_text() for page in pages)
    assert "Карта висновку" in text
    assert "Залежність кожного критерію" in text
    assert any(page.images for page in pages)


def test_the_json_of_the_command_is_that_of_python_and_bad_input_exits_2():
    expected = json.loads(json.dumps(map_regions(load("methane-receiver")).to_dict()))
    assert json.loads(run("-", "--json", stdin=METHANE.read_bytes()).stdout) == expected
    refused = run("-", "--json", stdin=json.dumps(load("methane-receiver") | {"resolution": 0}))
    assert refused.exit_code == 2
    assert [error["path"] for error in json.loads(refused.stdout)["errors"]] == ["resolution"]


def test_the_route_answers_as_accept_asks(tmp_path):
    request = load("teslenko-fine")
    request["axes"] = request["axes"][2:]
    with running(tmp_path) as app:

        def post(accept, query="", body=request):
            return app.test_client().post(f"/v1/regions{query}", json=body, headers={"Accept": accept})

        assert post("application/json", "?draw=false").json["shares"]["questionable"]["estimate"] == pytest.approx(
            0.2 / 0.9, abs=1e-3
        )
        assert post("application/pdf").data.startswith(b"%PDF")
        assert post("image/png", "?picture=criterion_curves").data.startswith(b"\x89PNG")
        absent, faulty = post("image/svg+xml", "?picture=region_volume"), post("*/*", body=request | {"axes": [{}]})
    assert (absent.status_code, absent.json["errors"][0]["path"]) == (422, "picture")
    assert faulty.status_code == 422
    assert {error["path"] for error in faulty.json["errors"]} == {"axes.0.input", "axes.0.min", "axes.0.max"}


def test_three_axes_have_a_view_whose_cells_fill_the_measured_share():
    blocks = pictures(load("teslenko-coarse"))
    assert list(blocks) == ["region_volume", "region_matrix", "criterion_curves"]
    data = blocks["region_volume"]["data"]
    questionable = [region["id"] for region in data["regions"]].index("questionable")
    # All but a corner of the band is Z < 0.23 + 0.3, of an axis from 0.1 to 1.
    assert (from_runs(data["cells"], 3) == questionable).mean() == pytest.approx(0.43 / 0.9, abs=0.01)
    for block in blocks.values():
        assert imread(io.BytesIO(render_figure(block, "ru"))).std() > 0.05


def test_more_axes_have_a_map_for_each_pair_and_curves_that_cross_zero_on_the_boundary():
    blocks = pictures(load("six-factors") | {"budget": 1000, "samples": 64})
    assert len({tuple(panel["axes"]) for panel in blocks["region_matrix"]["data"]["panels"]}) == 15
    assert b"<svg" in render_figure(blocks["region_matrix"], "en", "svg")
    data = blocks["criterion_curves"]["data"]
    assert [criterion["symbol"] for criterion in data["criteria"]] == ["A^{P}", "A^{G}", "A^{R}", "A^{PG}", "A^{PGR}"]
    masses, reduced = np.array(data["panels"][0]["x"]), 30 / 4.52 * 0.2
    pressures = 101 * sum(k * (reduced * masses) ** p for k, p in ((0.8 / 30, 0.33), (3 / 900, 0.66), (5 / 27000, 1)))
    assert data["panels"][0]["y"][0] == pytest.approx(pressures - 5, abs=1e-3)


def test_the_net_of_a_ball_has_its_radius_and_area():
    radii = np.linalg.norm(np.indices((21, 21, 21)) - 10, axis=0)
    faces = surface_of(0.5 + (7.3 - radii))
    assert np.linalg.norm(faces - 10, axis=2) == pytest.approx(7.3, abs=0.06)
    area = np.linalg.norm(np.cross(faces[:, 2] - faces[:, 0], faces[:, 3] - faces[:, 1]), axis=1).sum() / 2
    assert area == pytest.approx(4 * np.pi * 7.3**2, rel=0.03)


def test_the_accuracy_stays_inside_a_strip_whose_regions_were_too_costly_to_draw():
    block = pictures(load("methane-receiver") | {"budget": 10, "samples": 64})["criterion_curves"]
    for panel in block["data"]["panels"]:
        del panel["cells"]
    strips = criterion_curves.draw(block, "en").axes[1::2]
    assert [strip.get_ylim() for strip in strips] == [(0, 1)] * 2
