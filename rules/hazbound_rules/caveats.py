"""A rule set's own section adds these notes, so that it does not seem surer than the verdict."""

from hazbound.authoring import Paragraph, Study, _


def about_open_values(study: Study) -> list[Paragraph]:
    """Return a note that the figures keep the open values at their defaults, if the verdict depends on those."""
    text = _("These figures take every open value at its default. Other values of them can change the verdict.")
    return [Paragraph(text)] if study.doubt.questions else []
