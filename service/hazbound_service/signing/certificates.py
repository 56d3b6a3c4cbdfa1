"""These functions read what a certificate says about who signed."""

from datetime import datetime

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.x509.oid import NameOID

from hazbound_service.formats.verifications import SignerJson

GENERATED = x509.Name(
    [
        x509.NameAttribute(NameOID.ORGANIZATIONAL_UNIT_NAME, "Self-signed: identifies no person or organisation"),
        x509.NameAttribute(NameOID.COMMON_NAME, "Hazbound generated certificate"),
    ]
)
"""Every certificate that Hazbound makes itself has this subject."""

_LONGEST_NAME = 200


def fingerprint_of(certificate: x509.Certificate) -> str:
    return certificate.fingerprint(hashes.SHA256()).hex()


def name_of(certificate: x509.Certificate) -> str:
    """Return the common name and the organisation, in a form that is safe to print."""
    subject = certificate.subject
    found = [part for oid in (NameOID.COMMON_NAME, NameOID.ORGANIZATION_NAME) for part in subject if part.oid == oid]
    name = ", ".join(dict.fromkeys(str(part.value) for part in found)) or subject.rfc4514_string()
    shortened = name[:_LONGEST_NAME]
    return "".join(character if character.isprintable() else "\N{REPLACEMENT CHARACTER}" for character in shortened)


def is_valid_at(certificate: x509.Certificate, moment: datetime) -> bool:
    return certificate.not_valid_before_utc <= moment <= certificate.not_valid_after_utc


def described(certificate: x509.Certificate) -> SignerJson:
    return {
        "name": name_of(certificate),
        "fingerprint": fingerprint_of(certificate),
        "generated": certificate.subject == GENERATED,
        "valid_from": certificate.not_valid_before_utc.isoformat(),
        "valid_until": certificate.not_valid_after_utc.isoformat(),
    }
