"""These types describe how likely each outcome is, by sampling or by the α-cuts of fuzzy inputs."""

from typing import NotRequired

from typing_extensions import TypedDict


class ProbabilityBoundsJson(TypedDict):
    """These bounds on a probability hold for any values of the inputs that were not sampled."""

    lower: float
    upper: float
    samples: int


class ProbabilityJson(TypedDict):
    """This is the estimated probability of one outcome, with its confidence interval."""

    probability: float
    lower: float
    upper: float
    count: int
    """The count is the number of samples that gave the outcome."""
    any_values: NotRequired[ProbabilityBoundsJson]
    """This is present if some uncertain inputs or open values were not sampled."""


class NormalityJson(TypedDict):
    """This is a chi-square test of whether an indicator is distributed normally."""

    chi_square: float
    degrees_of_freedom: int
    p_value: float
    rejected: bool
    fitted_quantile_90: float


class HistogramJson(TypedDict):
    """A histogram has one more edge than it has counts."""

    edges: list[float]
    counts: list[int]
    logarithmic: bool


class StatisticsJson(TypedDict):
    """These statistics describe the sampled values of one indicator."""

    mean: float
    sd: float
    standard_error: float
    min: float
    max: float
    quantiles: dict[str, float]
    """The keys are shares, such as `0.95`."""
    normality: NormalityJson | None
    histogram: HistogramJson | None


class SamplingJson(TypedDict):
    """This is what was found by sampling the inputs that have a distribution."""

    method: str
    seed: int
    samples: int
    samples_asked: int
    confidence: float
    sampled: list[str]
    """These are the dotted paths of the inputs that were sampled."""
    held: list[str]
    """These uncertain inputs have no distribution, and were held at their nominal values."""
    open: NotRequired[list[str]]
    """These are the dotted paths of the open values. Results of release 0.1.0 lack this member."""
    outcomes: dict[str, ProbabilityJson]
    indicators: dict[str, StatisticsJson]
    left_out: list[str]
    """These indicators were left out, because they are too many or not always finite."""


class PossibilityJson(TypedDict):
    """This gives the possibility and the necessity of one outcome."""

    possibility: float
    """This is a proved upper bound on the possibility."""
    possibility_witnessed: float
    """This is the highest α at which the outcome was seen."""
    necessity: float


class AlphaCutJson(TypedDict):
    """An α-cut bounds an indicator while the fuzzy inputs stay in their own cuts at that α."""

    alpha: float
    lower: float
    upper: float
    tight: bool


class FuzzyJson(TypedDict):
    """This is what was found from the α-cuts of the fuzzy inputs."""

    fuzzy: list[str]
    """These are the dotted paths of the fuzzy inputs."""
    whole_range: list[str]
    """These uncertain inputs are not fuzzy, and keep their whole range in every cut."""
    open: NotRequired[list[str]]
    """These are the dotted paths of the open values. Results of release 0.1.0 lack this member."""
    outcomes: dict[str, PossibilityJson]
    indicators: dict[str, list[AlphaCutJson]]
    left_out: list[str]
    """These indicators were left out, because they are too many."""


class LikelihoodJson(TypedDict):
    """The likelihood says how likely each outcome is. It never changes the verdict."""

    summary: list[str]
    sampling: SamplingJson | None
    fuzzy: FuzzyJson | None
