"""These types describe the verification of an issued report."""

from typing import Literal

from typing_extensions import TypedDict

VerificationStatus = Literal[
    "verified", "rules_changed", "rules_missing", "not_reproduced", "untrusted", "altered", "unsigned"
]


class SignerDict(TypedDict):
    """This describes the certificate that signed a report."""

    name: str
    fingerprint: str
    """This is the SHA-256 of the certificate."""
    generated: bool
    """It is true if Hazbound made the certificate itself. Such a certificate identifies nobody."""
    valid_from: str
    valid_until: str


class VerifiedVerdictDict(TypedDict):
    """This is the part of a verdict that a verification shows."""

    status: str
    nominal: str
    possible: list[str]
    headline: str


class VerifiedRuleSetDict(TypedDict):
    """This names the rule set that gave a result."""

    id: str
    version: str


class VerifiedResultDict(TypedDict):
    """This is the part of a result that a verification shows."""

    name: str | None
    verdict: VerifiedVerdictDict
    ruleset: VerifiedRuleSetDict
    hazbound: str
    """This is the version of Hazbound that gave the result."""
    digest: str


class DiscrepancyDict(TypedDict):
    """This is one member that differs between the attached result and today's."""

    path: str
    issued: str | float | list[str] | None
    now: str | float | list[str] | None


class VerificationDict(TypedDict):
    """This says whether an issued report holds."""

    status: VerificationStatus
    holds: bool
    """It is true if the status is `verified`."""
    authentic: bool
    """It is true if every byte is as a trusted signer left it."""
    headline: str
    reason: str
    signer: SignerDict | None
    signed_at: str | None
    """The time comes from the signer's own clock."""
    issued: VerifiedResultDict | None
    """This comes from the result that is attached to the report."""
    now: VerifiedResultDict | None
    """This comes from checking the attached case again."""
    differences: list[DiscrepancyDict]
