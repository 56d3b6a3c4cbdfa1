"""This package says how likely each outcome is, where inputs have distributions or are fuzzy numbers.

It never changes the verdict.
"""

from hazbound.blocks import Section
from hazbound.formats.likelihood import LikelihoodJson
from hazbound.likelihood.fuzzy import alpha_cuts
from hazbound.likelihood.fuzzy_wording import fuzzy_section, fuzzy_summary
from hazbound.likelihood.sampling_wording import sampling_section, sampling_summary
from hazbound.likelihood.selection import estimates_of
from hazbound.study import Study
from hazbound.text import _


def likelihood_of(study: Study) -> tuple[LikelihoodJson, list[Section]] | None:
    """Return the result's `likelihood` and its sections, or None if the case asks for neither method."""
    estimates = estimates_of(study)
    has_distributions = any(estimate.distribution for estimate in estimates)
    found: LikelihoodJson = {"summary": [], "sampling": None, "fuzzy": None}
    if has_distributions:
        # Sampling needs SciPy, which is slow to import, and most cases have no distribution.
        from hazbound.likelihood.sampling import sample

        found["sampling"] = sample(study)
    if any(estimate.fuzzy for estimate in estimates):
        found["fuzzy"] = alpha_cuts(study)
    found["summary"], sections = _in_words(study, found, has_distributions=has_distributions)
    return (found, sections) if found["summary"] else None


def _in_words(study: Study, found: LikelihoodJson, *, has_distributions: bool) -> tuple[list[str], list[Section]]:
    summary: list[str] = []
    sections = []
    if sampling := found["sampling"]:
        summary += sampling_summary(study, sampling)
        sections.append(sampling_section(study, sampling))
    elif has_distributions:
        summary.append(_("Nothing was sampled, because the case is too large."))
    elif "sampling" in study.case.typed:
        summary.append(_("Nothing was sampled, because no input that the rules use has a distribution."))
    if fuzzy := found["fuzzy"]:
        summary += fuzzy_summary(study, fuzzy)
        sections.append(fuzzy_section(study, fuzzy))
    if sections and study.verdict.status != "certain":
        summary.append(_("These figures do not change the verdict, which covers the whole of every range."))
    return summary, sections
