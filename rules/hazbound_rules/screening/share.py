"""This module leads from the cells to the share and the frequency of major releases, and to the verdict."""

from fractions import Fraction

from hazbound.authoring import Constant, Expr, Model, Record, _, any_of, maximum, may_hold, step, total, where
from hazbound_rules.screening import sections
from hazbound_rules.screening.cells import FailureCell, Release, cells_of
from hazbound_rules.screening.partition import beliefs_of, holes_of, sectors_of
from hazbound_rules.screening.sources import ARGIROV


def build(case: Record, model: Model) -> None:
    """Declare the indicators, the outcomes and the sections in the model."""
    cells = cells_of(case, model)
    sectors = sectors_of(case)
    label = _("Share of major releases: the sum of the probabilities p of the major cells")
    share = step("S", _share(cells, model), label=label, source=ARGIROV.clause("3"))
    limit = case.quantity("share_limit") if "share_limit" in case else None
    judged = [model.indicator("major_share", share, label=_("Share of major releases"), symbol="S", limit=limit)]
    frequency = None
    if "frequency" in case:
        label = _("Frequency of major releases")
        source = ARGIROV.clause("2")
        frequency = step("F_{m}", case.quantity("frequency") * share, label=label, unit="1/year", source=source)
        limit = case.quantity("frequency_limit") if "frequency_limit" in case else None
        judged.append(
            model.indicator("major_frequency", frequency, label=label, symbol="F_{m}", unit="1/year", limit=limit)
        )
    model.outcome("exceeds", any_of(indicator.exceeded for indicator in judged if indicator.limit is not None))
    model.outcome("conforms")

    worst = _declare_worst(cells, model)
    _list_assumptions(case, model)
    model.section(lambda study: sections.directions(study, sectors, share, frequency))
    model.section(lambda study: sections.scenarios(study, cells))
    model.section(lambda study: sections.draining(study, worst))
    if "hole_records" in case:
        beliefs = beliefs_of(case.group("hole_records"))
        holes = holes_of(case)
        model.assume(_("The paper gives no priors for hole sizes, so Hazbound's own are used."))
        model.section(lambda _study: sections.hole_sizes(beliefs, holes))


def _list_assumptions(case: Record, model: Model) -> None:
    model.assume(_("The tank is vented, so only the head of the liquid drives the outflow."), ARGIROV.clause("3"))
    model.assume(_("The tank is isolated: nothing flows into it while it drains."), ARGIROV.clause("3"))
    model.assume(_("A hole is no likelier at the foot of the wall than higher up."), ARGIROV.clause("3"))
    model.assume(_("A cell counts in full if its worst release is above the threshold."), ARGIROV.clause("3"))
    model.assume(
        _("The height, direction and size of a hole, and the temperature, are independent."), ARGIROV.clause("3")
    )
    if "bands" not in case.group("tank"):
        model.assume(_("The wall is divided into four equal bands."))
    if "sector_probabilities" not in case:
        model.assume(_("A hole is equally likely in every direction."), ARGIROV.clause("3"))


def _share(cells: list[FailureCell], model: Model) -> Expr:
    """Return the sum of the probabilities of the major cells.

    The trace shows the release of a cell only if the accuracy of the inputs leaves that cell in doubt.
    """
    terms = []
    for cell in cells:
        with model.subject(_("Cell {number}", number=cell.number)):
            if not may_hold(~cell.is_major):
                terms.append(_probability(cell))
            elif may_hold(cell.is_major):
                term = where(cell.is_major, _probability(cell), 0)
                terms.append(step(f"S_{{{cell.number}}}", term, label=_("Probability of the cell, if it is major")))
    return total(terms)


def _probability(cell: FailureCell) -> Expr:
    """Return the cell's probability, as a fraction if it is a simple one.

    As decimals, three sixths would add up to more than a limit of 0.5.
    """
    written = Fraction(repr(cell.probability))
    simple = written.limit_denominator(1_000_000)
    if 0 < abs(simple - written) <= 1e-13 * written:
        return Constant(simple.numerator) / simple.denominator
    return Constant(cell.probability, f"p_{{{cell.number}}}")


def _declare_worst(cells: list[FailureCell], model: Model) -> Release:
    """Report and return the release of the densest liquid from the largest sized hole at the foot of the wall."""
    bounded = [cell.worst for cell in cells if cell.worst]
    diameter = max(release.diameter for release in bounded)
    densities = dict.fromkeys(release.density for release in bounded)
    density = step("ρ", maximum(*densities), label=_("Greatest density"), unit="kg/m³")
    worst = Release(cells[0].tank, 0, diameter, density)
    model.show(worst.speed)
    if diameter < 1:
        model.warn(_("No hole is as large as 1 mm. A diameter with no unit is read in mm."))
    label = _("Initial rate from a hole of {diameter} mm at the foot", diameter=diameter)
    model.indicator("greatest_rate", worst.rate, label=label, symbol="G", unit="kg/s")
    label = _("Mass released from a hole of {diameter} mm at the foot", diameter=diameter)
    model.indicator("greatest_mass", worst.mass, label=label, symbol="M", unit="kg")
    if len(bounded) < len(cells):
        message = _("Holes above {diameter} mm have no upper size. They count as major wherever they could be.")
        model.assume(message.fill(diameter=diameter))
    else:
        message = _("No hole is taken to be larger than {diameter} mm. An open last class would allow for one.")
        model.warn(message.fill(diameter=diameter))
    return worst
