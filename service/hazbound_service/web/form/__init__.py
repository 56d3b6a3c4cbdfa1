"""This package makes a form from any JSON Schema that a rule set gives.

The page carries the whole document, its draft, in one hidden field. A posted form is read against that draft, and
only cells that differ from what was shown change it. So whatever the user did not touch stays exactly as it was.
"""
