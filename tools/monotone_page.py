"""Write docs/monotone-formulas.md from the declarations that the tests find: python tools/monotone_page.py"""

import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PAGE = ROOT / "docs" / "monotone-formulas.md"
TEMPLATE = """\
# Monotone formulas

A formula may declare that it rises or falls with an argument, within stated ranges. The engine then bounds it from two
corners and trusts the declaration, so a wrong one can give a false "certain".

The shipped rule sets declare {directions} directions in {formulas} formulas.
**The tests prove {proved} of them. The other {sampled} are only sampled**, and most of those are in the heat flux of
pool fires. A "certain" verdict that uses such a formula assumes that they hold.

`tests/test_monotone_declarations.py` runs the proofs, and `python tools/monotone_page.py` writes this page.

## What is proved and what is sampled

Names are those in `hazbound_rules`. ↑ means that the formula never falls as the argument grows, and ↓ that it never
rises. A factory has one row for all the formulas that it makes.

| Formula or factory | Formulas | Proved | Only sampled |
|---|---|---|---|
{table}

## Why some are only sampled

| Formula or factory | Arguments | Why intervals do not prove it |
|---|---|---|
{reasons}

Three searches have found no counterexample to these directions: 5,000 pairs of points in floats, the slope in interval
arithmetic at 4,000 points, and the values on both sides of each branch's limit along up to 400 lines. A fault that is
confined to a small region, or is smaller than the rounding error, could escape all three.

## How a direction is proved

`hazbound.testing.assert_provably_monotone` divides the declared ranges into closed boxes until the slope has the
declared sign in every box. All arithmetic rounds outward. The proof is about the formula in real numbers, wherever it
has a value; `assert_monotone` samples that it has one.

- **A jump** at `where` or `piecewise` is an infinite slope with the sign of the jump, which must be the declared one.
- **A pole**, or a root or logarithm of a negative number along the argument, leaves its box unsettled.
- **A wide or infinite range** is halved in orders of magnitude, and a box may be unbounded. The slope of the logarithm
  is bounded too, because in a product the other factors drop out of it.
- **A slope that comes down to exactly zero** is found by multiplying out the outermost sums and products in fractions.
- **A monotone formula inside another** is written out in full, and its own declaration is not used.
- **`reach` and a plug-in's own operations** prevent a proof, because their bounds may rest on a declaration.

A failure says either `false`, with two points whose values are certainly in the wrong order, or `undecided`, with the
place where the sign is unsettled.

## Adding a declaration

The tests find a decorated function at module level by themselves. A function that makes formulas on demand needs
`@factory` from `hazbound_rules.factories` in place of `@cache`, with every value of each argument. The tests call it
with all combinations, and it refuses any other. A scan of the source fails on a declaration that neither way reaches.

A new direction must be proved, or be listed with its reason in `SAMPLED` in `tests/declarations.py`.
"""


def page() -> str:
    from declarations import declarations

    found = list(declarations().values())
    table, reasons = [], []
    for owner in dict.fromkeys(each.owner for each in found):
        made = [each for each in found if each.owner == owner]
        excuses = made[0].sampled
        table.append(
            f"| `{owner}` | {len(made)} | {_arguments(made, sampled=False)} | {_arguments(made, sampled=True)} |"
        )
        for reason in dict.fromkeys(excuses.values()):
            names = ", ".join(f"`{name}`" for name in excuses if excuses[name] == reason)
            reasons.append(f"| `{owner}` | {names} | {reason} |")
    directions = sum(len(each.directed) for each in found)
    sampled = sum(len(each.sampled) for each in found)
    return TEMPLATE.format(
        directions=directions,
        formulas=len(found),
        proved=directions - sampled,
        sampled=sampled,
        table="\n".join(table),
        reasons="\n".join(reasons),
    )


def _arguments(made: list, *, sampled: bool) -> str:
    arrows = (
        f"`{name}` {'↑' if each.formula.monotone[name].direction > 0 else '↓'}"
        for each in made
        for name in each.directed
        if (name in each.sampled) == sampled
    )
    return ", ".join(dict.fromkeys(arrows))


if __name__ == "__main__":
    sys.path.insert(0, str(ROOT / "tests"))
    PAGE.write_text(page(), encoding="utf-8")
