"""The fields that every case has, whatever its rule set."""

from hazbound.inputs.axes import DesignLimit
from hazbound.inputs.fields import Flag, Words
from hazbound.inputs.sampling import SAMPLING
from hazbound.inputs.structure import Group, Inputs
from hazbound.text import _


class Project(Inputs):
    organisation = Words(_("Organisation"))
    site = Words(_("Site"))
    address = Words(_("Address"))
    author = Words(_("Author"))
    document_number = Words(_("Document number"))


class Heading(Inputs):
    """Before the rule set's own fields."""

    ruleset = Words(_("Rule set"), required=True)
    name = Words(_("Name of the installation"))
    project = Group(_("Project"), Project)


class Requests(Inputs):
    """After them: what is asked for beside the verdict. None of it can change the verdict."""

    advice = Flag(_("Give advice"), default=True)
    design_limit = Group(_("Design limit"), DesignLimit)
    sampling = SAMPLING
