"""This package signs reports: `keys` finds the signer, `issue` makes the PDF, and `verification` checks one."""
