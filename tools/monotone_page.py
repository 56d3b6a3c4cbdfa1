"""Write docs/monotone-formulas.md from the declarations that the tests find: python tools/monotone_page.py"""

import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PAGE = ROOT / "docs" / "monotone-formulas.md"
TEMPLATE = """\
# Monotone formulas

A formula may declare that it rises or falls with an argument, within stated ranges. Such a declaration is called a
**direction**. The engine then bounds the formula by its values at two corners of a box of inputs. It trusts the
direction, so a wrong direction can give a false "certain".

The shipped rule sets declare {directions} directions in {formulas} formulas.
**The tests prove {proved} of them. The other {sampled} are only sampled**, and most of those are in the heat flux of
pool fires. A "certain" verdict that uses such a formula assumes that its sampled directions are right.

`tests/test_monotone_declarations.py` runs the proofs, and `python tools/monotone_page.py` writes this page.

## What is proved and what is sampled

The names are paths inside `hazbound_rules`. ↑ means that the formula never falls as the argument grows, and ↓ means
that it never rises. A factory is a function that makes several formulas, and they share one row.

| Formula or factory | Formulas | Proved | Only sampled |
|---|---|---|---|
{table}

## Why some are only sampled

| Formula or factory | Arguments | Why intervals do not prove it |
|---|---|---|
{reasons}

Three searches have found no counterexample to these directions:

- The first compares the formula's floating-point values at 5,000 pairs of points.
- The second bounds its slope with interval arithmetic at 4,000 points.
- The third compares its values on both sides of each branch's limit, along up to 400 lines through the ranges.

All three could miss a fault that occurs only in a small region, or that is smaller than the rounding error.

## How a direction is proved

`hazbound.testing.assert_provably_monotone` divides the declared ranges into closed boxes until the slope has the
declared sign in every box. All arithmetic rounds outward. The proof is about the formula in real numbers, at the
points where it is defined. `assert_monotone` checks by sampling that it is defined throughout the ranges.

- **A jump** at `where` or `piecewise` counts as an infinite slope. The jump must go in the declared direction.
- **A pole** leaves its box undecided. So does a root or a logarithm of a negative number that depends on the argument.
- **A wide or infinite range** is halved on a logarithmic scale, and a box may be unbounded. The slope of the formula's
  logarithm is bounded too. This helps with a product, because that slope does not depend on the other multipliers.
- **A slope that reaches exactly zero** is handled by expanding the outermost sums and products in exact fractions.
- **A monotone formula inside another** is written out in full, and its own declaration is not used.
- **`reach` and a plug-in's own operations** prevent a proof, because their bounds may rest on a declaration.

A proof can fail in two ways. `false` comes with two points whose values are certainly in the wrong order. `undecided`
comes with the place where the sign of the slope could not be found.

## Adding a declaration

The tests automatically find a formula that is defined at the top level of a module. A function that makes formulas on
demand needs `@factory` from `hazbound_rules.factories` in place of `@cache`. Give `@factory` every allowed value of
each argument. The tests call the function with all combinations of those values, and it refuses any other value.
Another test reads the source code, and fails if it has a declaration that was found in neither way.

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
