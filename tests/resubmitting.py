"""Following a piece of advice: the changed case, and its verdict."""

import copy
from fractions import Fraction

from hazbound import check


def changed(case, changes):
    case = copy.deepcopy(case)
    for path, value in changes.items():
        *parents, name = (int(key) if key.isdigit() else key for key in path.split("."))
        holder = case
        for key in parents:
            if isinstance(holder, dict) and isinstance(holder.setdefault(key, {}), str):
                holder[key] = {"base": holder[key]}
            holder = holder[key]
        holder[name] = value
    return case


def scaled(entry, factor):
    if "slices" in entry:
        return {"slices": [{"share": part["share"], **scaled(part, factor)} for part in entry["slices"]]}
    value, lower, upper, times = (Fraction(repr(x)) for x in (entry["value"], entry["lower"], entry["upper"], factor))
    ends = {"min": value + times * (lower - value), "max": value + times * (upper - value)}
    return {"value": entry["value"]} | {name: float(end) for name, end in ends.items()}


def all_scaled(case, result, factor):
    uncertain = {path: e for path, e in result["inputs"].items() if e.get("lower", 0) < e.get("upper", 0)}
    return changed(case, {path: scaled(entry, factor) for path, entry in uncertain.items()})


def verdict(case):
    result = check(case, advice=False)
    return result.nominal if result.status == "certain" else result.status


def of_kind(result, kind):
    return [item for item in result["advice"] if item["kind"] == kind]
