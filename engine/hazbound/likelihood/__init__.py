"""How likely each outcome is, where inputs carry distributions or are fuzzy numbers. It never changes the verdict."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from hazbound.text import _

if TYPE_CHECKING:
    from hazbound.blocks import Section
    from hazbound.study import Study


def likelihood_of(study: Study) -> tuple[dict[str, Any], list[Section]] | None:
    """The result's `likelihood` and its sections; None if the case asks for neither method."""
    # Every case's schema imports this package for `request`, so the rest is imported late.
    from hazbound.likelihood.selection import estimates_of

    estimates = estimates_of(study)
    entry: dict[str, Any] = {"summary": [], "sampling": None, "fuzzy": None}
    sections = []
    if any(estimate.distribution for estimate in estimates):
        from hazbound.likelihood.sampling import sample
        from hazbound.likelihood.sampling_words import sampling_section, sampling_summary

        entry["sampling"] = found = sample(study)
        if found:
            entry["summary"] += sampling_summary(study, found)
            sections.append(sampling_section(study, found))
        else:
            entry["summary"].append(_("Nothing was sampled, because the case is too large."))
    elif "sampling" in study.case.typed:
        entry["summary"].append(_("Nothing was sampled, because no input that the rules use has a distribution."))
    if any(estimate.fuzzy for estimate in estimates):
        from hazbound.likelihood.fuzzy import cut
        from hazbound.likelihood.fuzzy_words import fuzzy_section, fuzzy_summary

        entry["fuzzy"] = cut(study)
        entry["summary"] += fuzzy_summary(study, entry["fuzzy"])
        sections.append(fuzzy_section(study, entry["fuzzy"]))
    if sections and study.verdict.status != "certain":
        entry["summary"].append(_("These figures do not change the verdict, which covers the whole of every range."))
    return (entry, sections) if entry["summary"] else None
