"""Every case has these fields, whatever its rule set."""

from hazbound.inputs.axes import DesignLimit
from hazbound.inputs.fields import Flag, Words
from hazbound.inputs.sampling import SAMPLING
from hazbound.inputs.structure import Group, Inputs
from hazbound.text import _


class Project(Inputs):
    """These fields say whom and what a report is for."""

    organisation = Words(_("Organisation"))
    site = Words(_("Site"))
    address = Words(_("Address"))
    author = Words(_("Author"))
    document_number = Words(_("Document number"))


class Heading(Inputs):
    """These fields come before the rule set's own fields."""

    ruleset = Words(_("Rule set"), required=True)
    name = Words(_("Name of the installation"))
    project = Group(_("Project"), Project)


class Requests(Inputs):
    """These fields come last, and ask for more than the verdict. None of them can change the verdict."""

    advice = Flag(_("Give advice"), default=True)
    design_limit = Group(_("Design limit"), DesignLimit)
    sampling = SAMPLING
