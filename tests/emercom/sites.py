"""Small cases to vary."""

import hazbound
from hazbound.case import Case
from hazbound.checking import findings_of
from hazbound.study import Study

ROSE = {"N": 9, "NE": 7, "E": 8, "SE": 10, "S": 4, "SW": 17, "W": 30, "NW": 7, "calm": 8}


def box(x0, y0, x1, y1):
    return {"type": "Polygon", "coordinates": [[[x0, y0], [x1, y0], [x1, y1], [x0, y1], [x0, y0]]]}


def point(x, y):
    return {"type": "Point", "coordinates": [x, y]}


def site(order=533, **fields):
    return {"ruleset": f"emercom-{order}", "air_temperature": 20, "map": {"cells": 20}, **fields}


def scenario(model, frequency=1, position=(0, 0), id=None, **inputs):
    return {"id": id or model, "model": model, "position": list(position), "frequency": frequency, **inputs}


def item(kind, substance, **inputs):
    place = {} if kind == "pipe" else {"position": [0, 0]}
    return {"id": kind, "kind": kind, "substance": substance, **place, **inputs}


def house_at(distance):
    return {"public": [{"id": "house", "geometry": point(distance, 0), "people": 4}]}


def worker_at(distance, presence):
    zones = [{"id": "post", "geometry": point(distance, 0)}]
    return {"zones": zones, "workers": [{"id": "worker", "presence": {"post": presence}}]}


def checked(case):
    return hazbound.check(case, advice=False).to_dict()


def findings(case):
    """Without the trace, the tables and the map."""
    return findings_of(Study(Case(case)))


def risks_at(case, *positions):
    points = [{"id": str(number), "position": list(position)} for number, position in enumerate(positions)]
    study = Study(Case(case | {"points": points}))
    values = [study.indicators[f"potential_risk.{own['id']}"].value for own in points]
    return [study.values(values)[value] for value in values]


def death_at(distance, model, order=533, **inputs):
    return risks_at(site(order, scenarios=[scenario(model, **inputs)]), (distance, 0))[0]


def derived(one, order=533, **fields):
    """The nominal frequency and size of each scenario of one item, by its event and outcome."""
    listed = checked(site(order, equipment=[one], **fields))["details"]["hazards"]["scenarios"]
    return {(row["event"], row["outcome"]): (row["frequency"]["value"], row["size"]["value"]) for row in listed}


def mixed_site():
    """One item of each kind, in bare numbers, as the plain calculation reads them."""
    lpg, line = {"phase": "liquefied_gas"}, {"diameter": 0.15, "shutoff": "automatic"}
    held = {"bund": "bund", "overflow": 0.01}
    route = {"type": "LineString", "coordinates": [[40, -30], [60, -30], [60, -12]]}
    return site(
        wind_speed=5,
        wind_rose=ROSE,
        congestion="III",
        equipment=[
            item("pressure_vessel", "propane", **lpg, mass=3000, relief_pressure=1800),
            item("atmospheric_tank", "petrol", position=[70, 40], volume=700, diameter=10, fill=0.8, **held),
            item("pump", "propane", **lpg, **line, position=[12, 5], pressure=1500, max_flow=20),
            item("compressor", "methane", **line, position=[-40, 30], pressure=2500),
            item("pipe", "petrol", **line, geometry=route, phase="liquid", pressure=600, ground="graded"),
        ],
        bunds=[{"id": "bund", "geometry": box(55, 25, 85, 55)}],
        zones=[{"id": "yard", "geometry": box(88, 10, 120, 70)}, {"id": "office", "geometry": box(-190, 0, -160, 25)}],
        workers=[{"id": "operator", "presence": {"yard": 0.01, "office": 0.2}}],
        public=[{"id": "farm", "geometry": point(-150, -130), "people": 900}],
    )


def site_with(values):
    """The mixed site with other values at some paths."""
    case = mixed_site()
    for (*path, name), value in values.items():
        holder = case
        for key in path:
            holder = holder[key]
        holder[name] = value
    return case
