"""What a rule set's own section must add, so as not to seem surer than the verdict."""

from hazbound.authoring import Paragraph, Study, _


def about_open_values(study: Study) -> list[Paragraph]:
    """A section's figures leave the open values at their defaults, which it must say if the verdict turns on them."""
    text = _("These figures take every open value at its default. Other values of them can change the verdict.")
    return [Paragraph(text)] if study.doubt.questions else []
