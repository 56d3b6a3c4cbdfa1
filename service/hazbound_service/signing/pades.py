"""This module writes and reads PAdES signatures and attachments, through pyHanko."""

import hashlib
import io
import re
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from asn1crypto import cms, keys
from asn1crypto.x509 import Certificate
from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat

from hazbound_service.signing.keys import Signer

with warnings.catch_warnings():
    # pyHanko imports the DSA classes of cryptography, which nothing here uses.
    warnings.filterwarnings("ignore", "DSA is deprecated")
    from pyhanko.pdf_utils import embed
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.pdf_utils.reader import PdfFileReader
    from pyhanko.sign import fields, signers
    from pyhanko.sign.general import extract_certificate_info, extract_signer_info
    from pyhanko.sign.validation.generic_cms import validate_sig_integrity
    from pyhanko_certvalidator.registry import SimpleCertificateStore

_DIGEST = "sha256"
_BYTE_RANGE = re.compile(rb"/ByteRange\s{0,9}\[\s{0,9}0\s{1,20}(\d{1,12})\s{1,20}(\d{1,12})\s{1,20}(\d{1,12})")
_CONTAINER = re.compile(rb"<([0-9A-Fa-f]{2,200000})>")
_MOST_SIGNATURES = 16


def sign(pdf: bytes, attachments: Mapping[str, bytes], signer: Signer, moment: datetime, reason: str) -> bytes:
    """Attach the JSON files, and certify the whole against any change."""
    writer = IncrementalPdfFileWriter(io.BytesIO(pdf))
    for name, content in sorted(attachments.items()):
        data = embed.EmbeddedFileObject.from_file_data(writer, content, mime_type="application/json")
        embed.embed_file(writer, embed.FileSpec(name, name, data))
    own, *issuers = (Certificate.load(certificate.public_bytes(Encoding.DER)) for certificate in signer.chain)
    key = keys.PrivateKeyInfo.load(signer.key.private_bytes(Encoding.DER, PrivateFormat.PKCS8, NoEncryption()))
    chain = SimpleCertificateStore()  # type: ignore[no-untyped-call]
    chain.register_multiple(issuers)
    about = signers.PdfSignatureMetadata(
        field_name="Hazbound",
        md_algorithm=_DIGEST,
        subfilter=fields.SigSeedSubFilter.PADES,
        certify=True,
        docmdp_permissions=fields.MDPPerm.NO_CHANGES,
        name=signer.name,
        reason=reason,
    )

    class Dated(signers.PdfSigner):
        def init_signing_session(self, *args: Any, **kwargs: Any) -> Any:
            session = super().init_signing_session(*args, **kwargs)
            session.system_time = moment
            return session

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "DSA is deprecated")
        signed = Dated(about, signers.SimpleSigner(own, key, chain)).sign_pdf(writer)
    return bytes(signed.getvalue())


@dataclass(frozen=True)
class Signature:
    """This is a signature that was found in a PDF."""

    certificate: x509.Certificate | None
    """It is None if the signature is too damaged to read."""
    intact: bool
    """The signed bytes have not changed."""
    covers_all: bool
    """Nothing was added to the file after signing."""
    byte_range: tuple[int, ...] = ()


_DAMAGED = Signature(None, intact=False, covers_all=False)


def signatures_in(pdf: bytes) -> list[Signature]:
    """Find signatures by their byte ranges, so that no PDF parser sees a file before its signer is trusted."""
    ranges = _BYTE_RANGE.findall(pdf)[-_MOST_SIGNATURES:]
    return [_signature(pdf, *map(int, numbers)) for numbers in ranges]


def _signature(pdf: bytes, gap_start: int, gap_end: int, rest: int) -> Signature:
    end = gap_end + rest
    try:
        container = _CONTAINER.fullmatch(pdf, gap_start, gap_end)
        if not container:
            return _DAMAGED
        padded = bytes.fromhex(container[1].decode())
        content = cms.ContentInfo.load(padded)
        # The gap is not signed, so it may hold the signature and zeros alone.
        holds_nothing_else = not padded[len(content.dump()) :].strip(b"\0")
        own = extract_certificate_info(content["content"]).signer_cert
        about = extract_signer_info(content["content"])
        digest = hashlib.new(about["digest_algorithm"]["algorithm"].native, pdf[:gap_start] + pdf[gap_end:end]).digest()
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "DSA is deprecated")
            matches, genuine = validate_sig_integrity(about, own, "data", digest)
        certificate = x509.load_der_x509_certificate(own.dump())
        certificate.subject  # noqa: B018  (parsed only on demand)
    except Exception:  # Damaged ASN.1 raises errors of many types, and all mean the same.
        return _DAMAGED
    intact = holds_nothing_else and matches and genuine and end <= len(pdf)
    return Signature(certificate, intact, end == len(pdf), (0, gap_start, gap_end, rest))


def contents_of(pdf: bytes, signature: Signature) -> tuple[datetime | None, dict[str, bytes]] | None:
    """Return the time that the signer states, and the attachments by name.

    Return None unless the file declares this same signature, because a byte range can also be typed into a case's name.
    """
    try:
        reader = PdfFileReader(io.BytesIO(pdf))
        declared = reader.embedded_signatures[-1]
        if tuple(declared.byte_range) != signature.byte_range:
            return None
        signed_at = declared.self_reported_timestamp
        try:
            listed = reader.root["/Names"]["/EmbeddedFiles"]["/Names"]
        except KeyError:
            return signed_at, {}
        # The list alternates between a name and its file.
        return signed_at, {str(listed[at]): listed[at + 1]["/EF"]["/F"].data for at in range(0, len(listed), 2)}
    except Exception:  # A damaged PDF raises errors of many types, and all mean the same.
        return None
