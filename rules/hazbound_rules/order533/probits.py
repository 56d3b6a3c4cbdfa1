"""These formulas lead from heat and blast to the probability of death."""

from hazbound.authoring import Expr, _, formula, log, sqrt
from hazbound_rules.order533 import ATMOSPHERE, PA_PER_KPA
from hazbound_rules.order533.orders import OLD_ORDER, ORDER
from hazbound_rules.sp12 import harm

BODY_MASS = 70
"""The mass of a person is in kg."""

probability = harm.probability.cited(ORDER.equation("П4.2"))
blast_probit = harm.blast_probit.cited(ORDER.equation("П4.3, П4.4"))
exposure = harm.exposure.cited(ORDER.equation("П4.9"))
either = harm.either.cited(ORDER.equation("3"))


@formula("Pr", label=_("Probit of the heat"), source=ORDER.equation("П4.7"))
def heat_probit(exposure: Expr, heat_flux: Expr) -> Expr:
    """Return the probit, from the exposure in s and the heat flux in kW/m²."""
    return -12.8 + 2.56 * log(exposure * heat_flux ** (4 / 3))


@formula("Pr", label=_("Probit of the blast"), source=OLD_ORDER.whole())
def lung_probit(overpressure: Expr, impulse: Expr) -> Expr:
    """Return Order 404's probit for people in the open, from the overpressure in kPa and the impulse in Pa·s."""
    scaled_impulse = impulse / (sqrt(PA_PER_KPA * ATMOSPHERE) * BODY_MASS ** (1 / 3))
    return 5 - 5.74 * log(4.2 / (overpressure / ATMOSPHERE) + 1.3 / scaled_impulse)
