"""These types describe the verification of an issued report."""

from typing import Literal, TypeAlias

from typing_extensions import TypedDict

from hazbound.formats.result import BriefVerdictJson
from hazbound_service.formats.catalogue import RuleSetVersionJson

VerificationStatus: TypeAlias = Literal[
    "verified", "rules_changed", "rules_missing", "not_reproduced", "untrusted", "altered", "unsigned"
]


class SignerJson(TypedDict):
    """This describes the certificate that signed a report."""

    name: str
    fingerprint: str
    """This is the SHA-256 of the certificate."""
    generated: bool
    """It is true if Hazbound made the certificate itself. Such a certificate identifies nobody."""
    valid_from: str
    valid_until: str


class VerifiedResultJson(TypedDict):
    """This is the part of a result that a verification shows."""

    name: str | None
    verdict: BriefVerdictJson
    ruleset: RuleSetVersionJson
    hazbound: str
    """This is the version of Hazbound that gave the result."""
    digest: str


class DiscrepancyJson(TypedDict):
    """This is one member that differs between the attached result and today's."""

    path: str
    issued: str | float | list[str] | None
    now: str | float | list[str] | None


class VerificationJson(TypedDict):
    """This says whether an issued report holds."""

    status: VerificationStatus
    holds: bool
    """It is true if the status is `verified`."""
    authentic: bool
    """It is true if every byte is as a trusted signer left it."""
    headline: str
    reason: str
    signer: SignerJson | None
    signed_at: str | None
    """The time comes from the signer's own clock."""
    issued: VerifiedResultJson | None
    """This comes from the result that is attached to the report."""
    now: VerifiedResultJson | None
    """This comes from checking the attached case again."""
    differences: list[DiscrepancyJson]
