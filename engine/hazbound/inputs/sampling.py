"""A case may say how its distributions are sampled."""

from hazbound.inputs.fields import Choice, Count
from hazbound.inputs.structure import Group, Inputs
from hazbound.text import _

MIN_SAMPLES = 10
MAX_SAMPLES = 1_000_000
METHODS = {"latin_hypercube": _("Latin hypercube"), "monte_carlo": _("Monte Carlo")}


class Sampling(Inputs):
    """These fields fix the samples, so that the same case always gives the same result."""

    method = Choice(_("Method"), METHODS, default="latin_hypercube")
    samples = Count(_("Number of samples"), at_least=MIN_SAMPLES, at_most=MAX_SAMPLES, default=10_000)
    seed = Count(_("Random seed"), at_most=2**32 - 1, default=0, help=_("The same seed gives the same result."))


SAMPLING = Group(_("Sampling"), Sampling, help=_("Used when an input has a distribution."))
