"""The table, and how cases, the command and the route reach it."""

import json

import pytest
from click.testing import CliRunner

import hazbound
from hazbound.testing import assert_sound
from hazbound_rules.outdoor import UKRAINE
from hazbound_rules.sp12 import vapour
from hazbound_rules.substances import Substance, table
from hazbound_rules.substances.listing import listing
from hazbound_service.commands.substances import command
from installations import installation
from serving import running

ENTRIES = table.entries()


def check(substance, **fields):
    source = {"kind": "gas", "substance": substance, "mass": 30} | fields
    return hazbound.check(installation(source), advice=False).to_dict()


def used(entry):
    return {name: figures[0].value for name, figures in entry.figures.items()}


def test_every_name_finds_its_own_entry_in_any_letter_case():
    assert len([entry for entry in ENTRIES.values() if not entry.taken_as]) >= 40
    for entry in ENTRIES.values():
        assert {table.find(form(name)) for name in entry.spellings for form in (str, str.upper, str.lower)} == {entry}


@pytest.mark.parametrize(
    ("typed", "id"),
    [
        (" Водень ", "hydrogen"),
        ("n butane", "n-butane"),
        ("diesel, winter", "winter diesel"),
        ("xylene (mixed)", "xylene"),
        ("торф'яний пил", "peat dust"),
        ("торфʼяний пил", "peat dust"),
        ("уайт спирит", "white spirit"),
        ("спирт этиловый", "ethanol"),
        ("Паливо дизельне літнє", "summer diesel"),
        ("ам" + "i" + "ак", "ammonia"),
    ],
)
def test_punctuation_word_order_and_a_latin_i_do_not_matter(typed, id):
    assert table.find(typed).id == id


@pytest.mark.parametrize(("typed", "suggested"), [("metane", "Methane"), ("пропн", "Пропан"), ("дизельне", "дизель")])
def test_an_unknown_name_gets_suggestions(typed, suggested):
    with pytest.raises(hazbound.CaseError) as refusal:
        check(typed)
    [(path, cause)] = refusal.value.faults
    assert path == "sources.0.substance"
    assert suggested.casefold() in cause.casefold()


@pytest.mark.parametrize("id", ENTRIES)
def test_an_entry_is_a_valid_and_consistent_substance(id):
    known, state = used(ENTRIES[id]), ENTRIES[id].state
    constants = {name.removeprefix("antoine."): known.pop(name) for name in list(known) if "." in name}
    Substance().read(known | {"antoine": constants})
    if state in ("gas", "liquid"):
        assert {"molar_mass", "heat_of_combustion"} <= known.keys()
    if "boiling_point" in known and constants.get("valid_to", -273) > known["boiling_point"] - 30:
        boiling_point = vapour.boiling_point(*(constants[name] for name in "abc"))
        assert boiling_point == pytest.approx(known["boiling_point"], abs=2.5)
    if state == "liquid" and "lfl" in known:
        at_flash_point = vapour.pressure(*(constants[name] for name in "abc"), known["flash_point"])
        # The same factor beyond which a case's own constants draw a warning.
        assert 1 / 5 < at_flash_point / known["lfl"] < 5


@pytest.mark.parametrize(("id", "molar_heat_capacity"), [("chlorine", 33.9), ("acetylene", 44.0)])
def test_the_adiabatic_index_fits_the_heat_capacity_in_the_crc_handbook(id, molar_heat_capacity):
    expected = molar_heat_capacity / (molar_heat_capacity - 8.314)
    assert used(ENTRIES[id])["adiabatic_index"] == pytest.approx(expected, abs=0.006)


def test_a_property_carries_its_source_and_can_be_amended():
    inputs = check({"base": "МЕТАН", "lfl": 4.4})["inputs"]
    assert (inputs["sources.0.substance.lfl"]["value"], inputs["sources.0.substance.lfl"]["default"]) == (4.4, False)
    assert inputs["sources.0.substance.molar_mass"]["value"] == 16.04
    assert "raschets" in inputs["sources.0.substance.molar_mass"]["source"]


def test_the_spread_of_the_sources_can_be_the_range():
    result = check({"base": "methane", "spread": True}, mass=27, participation=0.001)
    lfl = result["inputs"]["sources.0.substance.lfl"]
    assert (lfl["lower"], lfl["value"], lfl["upper"]) == (4.4, 5.28, 5.28)
    assert "IEC 60079-20-1" in lfl["source"]
    assert result["verdict"]["possible"] == ["A", "D"]
    for witness in result["witnesses"]:
        assert hazbound.check(witness["case"]).to_dict()["verdict"]["possible"] == [witness["outcome"]]


def drums(substance, **fields):
    source = {"id": "drums", "kind": "liquid", "substance": substance, "volume": 2} | fields
    return {"ruleset": "ru-outdoor", "air_temperature": 35, "sources": [source]}


def test_a_figure_on_which_the_sources_disagree_is_open():
    """They put the flash point of butyl acetate at 22 to 29 °C, and 28 °C parts category A from B."""
    verdict = assert_sound(drums("butyl acetate"))["verdict"]
    assert (verdict["status"], verdict["nominal"], verdict["possible"]) == ("questionable", "B", ["A", "B"])
    assert verdict["depends_on_assumptions"] == ["sources.0.substance.flash_point"]
    assert hazbound.check(drums({"base": "butyl acetate", "spread": False})).possible == ["B"]
    assert hazbound.check(drums({"base": "butyl acetate", "flash_point": 25})).possible == ["A"]


def test_a_name_for_several_products_asks_which():
    def tank(substance):
        return drums(substance, volume=50, bund_area=250) | {"ruleset": "ua-outdoor", "air_temperature": 38}

    def overpressure(molar_mass, a, b, c, heat):
        """An hour's evaporation from the bund by (В.8) and (В.10), and its blast at 30 m by (В.14)."""
        reduced = 1e-6 * molar_mass**0.5 * 10 ** (a - b / (c + 38)) * 250 * 3600 * 0.1 * heat / 4.52
        return 101 * (0.8 * reduced**0.33 / 30 + 3 * reduced**0.66 / 30**2 + 5 * reduced / 30**3)

    winter = overpressure(172.3, 5.07818, 1255.73, 199.523, 43.59)
    summer = overpressure(203.6, 5.00109, 1314.04, 192.473, 43.419)
    assert summer < 5 < winter
    result = assert_sound(tank("Дизельне паливо"))
    assert (result["verdict"]["status"], result["verdict"]["nominal"]) == ("questionable", "B")
    assert result["verdict"]["to_state"][0]["text"].startswith("Say which diesel (drums): the winter grade gives")
    witnessed = [each["indicators"]["overpressure"] for each in result["witnesses"]]
    assert witnessed == pytest.approx([winter, summer], 0.005)
    for closed in ("winter diesel", {"base": "diesel", "spread": False}):
        assert hazbound.check(tank(closed)).possible == ["B"]


@pytest.mark.parametrize("name", table.products())
def test_the_products_of_a_name_have_the_same_properties_and_its_spread_covers_them(name):
    first, *others = (ENTRIES[product] for product in table.products()[name].names)
    assert ENTRIES[name].taken_as == first.id
    for other in others:
        assert {key for key in first.figures.keys() ^ other.figures.keys() if "valid" not in key} == set()
        assert other.flame == first.flame
    fields = {"kind": "liquefied_gas", "wind_speed": 0} if first.state == "gas" else {}
    wide = hazbound.check(drums({"base": name, "spread": True}, **fields), advice=False).to_dict()["indicators"]
    for product in (first, *others):
        for key, own in hazbound.check(drums(product.id, **fields), advice=False).to_dict()["indicators"].items():
            assert wide[key]["lower"] <= own["value"] <= wide[key]["upper"]


def test_natural_gas_is_open_up_to_a_rich_blend():
    """15 % of ethane by volume: Le Chatelier's rule gives the limit, and the heats add by mass."""
    methane, ethane = 0.85 * 16.04, 0.15 * 30.069
    rich = {
        name: ENTRIES["natural gas"].figures[name][-1].value for name in ("molar_mass", "lfl", "heat_of_combustion")
    }
    heat = (methane * 50 + ethane * 47.51) / (methane + ethane)
    assert list(rich.values()) == pytest.approx([methane + ethane, 1 / (0.85 / 4.4 + 0.15 / 2.4), heat], 1e-3)
    assumptions = {entry["input"]: entry for entry in check("natural gas")["assumptions"]}
    assert assumptions["sources.0.substance.molar_mass"]["open"] == {"lower": 16.04, "upper": 18.15}


def test_the_schema_offers_the_names():
    gas = UKRAINE.json_schema("uk")["properties"]["sources"]["items"]["oneOf"][0]
    assert gas["properties"]["substance"]["properties"]["base"]["x-suggestions"]["hydrogen"] == "Водень"


def test_the_listing_has_every_figure_with_a_source():
    for described in listing()["substances"]:
        assert described["properties"].keys() == ENTRIES[described["id"]].figures.keys()
        assert all(figure["source"] for figure in described["properties"].values())


def test_the_command():
    def run(*args):
        return CliRunner().invoke(command, args)

    assert len(json.loads(run("--json").stdout)["substances"]) == len(ENTRIES)
    assert "Водень" in run("--lang", "uk").stdout
    assert "other sources: 4.4 [2]" in run("МЕТАН").stdout
    assert "Diesel, summer" in run("diese").stdout
    unknown = run("metane")
    assert (unknown.exit_code, "Methane" in unknown.stderr) == (2, True)


def test_the_route(tmp_path):
    with running(tmp_path, background=False) as app:
        client = app.test_client()
        assert len(client.get("/v1/substances").json["substances"]) == len(ENTRIES)
        found = client.get("/v1/substances?search=Propane&lang=ru").json["substances"][0]
        assert (found["name"], found["properties"]["lfl"]["value"]) == ("Пропан", 2.3)
        assert "Methane" in client.get("/v1/substances?search=metane").json["suggestions"]
        assert client.get("/v1/substances?search=" + "x" * 101).status_code == 422


def test_no_spread_falls_on_a_property_whose_presence_picks_a_formula():
    """A witness writes a spread's value into the case, which would then take another branch."""
    for entry in ENTRIES.values():
        for name, figures in entry.figures.items():
            assert len(figures) == 1 or not name.startswith(("antoine", "boiling_point", "latent_heat"))
