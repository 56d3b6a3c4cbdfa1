"""These warnings and assumptions tell the reader how the category was decided."""

from collections.abc import Sequence

from hazbound.authoring import Condition, Document, Model, Text, _
from hazbound_rules.outdoor.category_rows import CategoryRow
from hazbound_rules.outdoor.installation_hazards import InstallationHazards
from hazbound_rules.outdoor.risks import Members
from hazbound_rules.sp12 import DSTU, SP12

TESLENKO = Document(
    _("Teslenko et al. 2019"),
    "A. Teslenko et al. Construction of an algorithm for building regions of questionable decisions for devices "
    "containing gases in a linear multidimensional space of hazardous factors. 2019. "
    "DOI 10.15587/1729-4061.2019.181668",
)


class RowWarnings:
    """These are the warnings about one row. None is given if a higher row always holds, so this one is not reached."""

    def __init__(self, model: Model, row: CategoryRow, members: Members, reached: Condition) -> None:
        self._model = model
        self._row = row
        self._members = members
        self._reached = reached

    def limits_replace_risk(self, when: Condition) -> None:
        message = _("“{category}” is tested against the limits at 30 m, because {field} is not given for: {sources}.")
        self._warn(self._with_lacking_sources(message), when)

    def risk_overrules_limits(self, when: Condition) -> None:
        message = _("The risk decides “{category}”: at most 10⁻⁶ a year does not earn it, even past a limit at 30 m.")
        self._warn(message, when)

    def waiver_lacks_frequency(self, when: Condition) -> None:
        message = _("The risk waiver cannot lift “{category}”, because {field} is not given for: {sources}.")
        self._warn(self._with_lacking_sources(message), when)

    def waiver_lifts_category(self, when: Condition) -> None:
        message = _(
            "The risk waiver, which is not in the standard, lifts “{category}” where the explosion risk is at most "
            "10⁻⁶ a year, although a limit at 30 m is exceeded."
        )
        self._warn(message, when)

    def _with_lacking_sources(self, message: Text) -> Text:
        field = self._row.accident.frequency_field
        lacking = [source.id for source in self._members if field not in source]
        return message.fill(sources=", ".join(lacking), field=field)

    def _warn(self, message: Text, when: Condition) -> None:
        label = self._model.ruleset.outcomes[self._row.category].label
        self._model.warn(message.fill(category=label), self._reached & when)


def explain_limits_replace_risk(model: Model, fields: Sequence[str]) -> None:
    message = _(
        "No source has {fields}, so the limits at 30 m stand in for the risk. "
        "With frequencies, the category can be higher or lower."
    )
    model.assume(message.fill(fields=", ".join(fields)), SP12.clause("7.3"))


def explain_risk_in_ukraine(installation: InstallationHazards, has_waiver: bool) -> None:
    model = installation.model
    if has_waiver:
        message = _(
            "On request, no category A or B is given if the explosion risk is at most 10⁻⁶ a year. "
            "This rests on a paper, and is not in the standard’s table."
        )
        model.assume(message, TESLENKO.whole())
    elif installation.explosion_risk:
        model.warn(_("The explosion risk is for information. It can lift a category only with risk_waiver."))
    if installation.fire_risk:
        model.warn(_("The fire risk is for information: the Ukrainian categories do not depend on it."))


def explain_hard_to_burn(model: Model) -> None:
    model.assume(_("Hard-to-burn materials alone do not earn category V, whatever their heat flux."), DSTU.whole())
