"""This package has the table of substances, and the field through which any rule set takes a substance."""

from hazbound_rules.substances.inputs import Substance, substance_field
from hazbound_rules.substances.properties import Properties

__all__ = ["Properties", "Substance", "substance_field"]
