"""This module loads the key that signs reports: the operator's own, or else a generated one."""

import os
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from pathlib import Path

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import (
    Encoding,
    NoEncryption,
    PrivateFormat,
    load_pem_private_key,
    pkcs12,
)

from hazbound_service.settings import SetupError
from hazbound_service.signing.certificates import GENERATED, fingerprint_of, is_valid_at, name_of

KEY = "HAZBOUND_SIGNING_KEY"
CERTIFICATE = "HAZBOUND_SIGNING_CERTIFICATE"
PASSWORD = "HAZBOUND_SIGNING_PASSWORD"

Key = rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey

_NO_EXPIRY = datetime(9999, 12, 31, 23, 59, 59, tzinfo=UTC)  # RFC 5280, 4.1.2.5
_LEAST_RSA_BITS = 2048


class SigningError(SetupError):
    """The key or the certificate cannot be used."""


@dataclass(frozen=True)
class Signer:
    """A signer is a private key with its chain of certificates."""

    key: Key = field(repr=False)
    chain: Sequence[x509.Certificate]
    """The signer's own certificate comes first."""

    @property
    def certificate(self) -> str:
        """Return the signer's own certificate as PEM."""
        return self.chain[0].public_bytes(Encoding.PEM).decode()

    @property
    def fingerprint(self) -> str:
        return fingerprint_of(self.chain[0])

    @property
    def name(self) -> str:
        return name_of(self.chain[0])

    @property
    def generated(self) -> bool:
        return self.chain[0].subject == GENERATED

    def require_valid_at(self, moment: datetime) -> None:
        own = self.chain[0]
        if not is_valid_at(own, moment):
            raise SigningError(
                f"The signing certificate “{self.name}” is valid only from {own.not_valid_before_utc:%Y-%m-%d} "
                f"to {own.not_valid_after_utc:%Y-%m-%d}. Name a current one in {KEY}."
            )


def load_signer(data_dir: Path, environ: Mapping[str, str] = os.environ) -> Signer:
    """Return the signer. If the operator names a faulty key, that is an error: no generated key takes its place."""
    if environ.get(KEY):
        extra = Path(environ[CERTIFICATE]) if environ.get(CERTIFICATE) else None
        signer = _read(Path(environ[KEY]), extra, environ.get(PASSWORD, "").encode() or None)
    elif environ.get(CERTIFICATE):
        raise SigningError(f"{CERTIFICATE} is set, but {KEY} is not.")
    else:
        path = data_dir / "signing" / "generated.pem"
        if not path.exists():
            _generate(path)
        signer = _read(path, None, None)
    signer.require_valid_at(datetime.now(UTC))
    return signer


def _read(key_file: Path, certificate_file: Path | None, password: bytes | None) -> Signer:
    key, certificates = _key_and_certificates(key_file, password)
    if certificate_file:
        try:
            certificates += certificates_in(_content(certificate_file))
        except ValueError:
            raise SigningError(f"{certificate_file} holds no certificate in PEM or DER form.") from None
    if not isinstance(key, Key) or (isinstance(key, rsa.RSAPrivateKey) and key.key_size < _LEAST_RSA_BITS):
        raise SigningError(f"{key_file} must hold an ECDSA key, or an RSA key of at least {_LEAST_RSA_BITS} bits.")
    own = [certificate for certificate in certificates if certificate.public_key() == key.public_key()]
    if not own:
        raise SigningError(f"No certificate belongs to the key in {key_file}. Name its certificate in {CERTIFICATE}.")
    newest = max(own, key=lambda certificate: certificate.not_valid_after_utc)
    for extension in newest.extensions:
        usage = extension.value
        if isinstance(usage, x509.KeyUsage) and not (usage.digital_signature or usage.content_commitment):
            raise SigningError(f"The key usage of the certificate “{name_of(newest)}” does not allow signing.")
    return Signer(key, [newest, *dict.fromkeys(other for other in certificates if other not in own)])


def _key_and_certificates(path: Path, password: bytes | None) -> tuple[object, list[x509.Certificate]]:
    content = _content(path)
    try:
        if b"-----BEGIN" not in content:
            key, own, others = pkcs12.load_key_and_certificates(content, password)
            return key, [own, *others] if own else others
        certificates = certificates_in(content) if b"BEGIN CERTIFICATE" in content else []
        return load_pem_private_key(content, password if b"ENCRYPTED" in content else None), certificates
    except (ValueError, TypeError, UnsupportedAlgorithm):
        raise SigningError(f"{path} is not a private key in PKCS#12 or PEM form, or {PASSWORD} is wrong.") from None


def certificates_in(content: bytes) -> list[x509.Certificate]:
    """Read DER, or PEM in any encoding that a shell's redirection gives it. Raise `ValueError` if it is neither."""
    text = content.replace(b"\0", b"")
    if b"-----BEGIN" in text:
        return x509.load_pem_x509_certificates(text[text.index(b"-----BEGIN") :])
    return [x509.load_der_x509_certificate(content)]


def _content(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise SigningError(f"Cannot read {path}: {error.strerror}.") from None


def _generate(path: Path) -> None:
    """Write a new key file whole, readable only by its owner. If two processes try at once, the first wins."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".") as folder:
            draft = Path(folder, path.name)
            draft.touch(0o600)
            with draft.open("wb") as file:
                file.write(_new_key_and_certificate())
                file.flush()
                os.fsync(file.fileno())
            try:
                path.hardlink_to(draft)
            except OSError:
                if not path.exists():  # a file system without hard links
                    draft.replace(path)
    except OSError as error:
        raise SigningError(f"Cannot write {path}: {error.strerror}.") from None


def _new_key_and_certificate() -> bytes:
    key = ec.generate_private_key(ec.SECP256R1())
    signing_only = x509.KeyUsage(
        digital_signature=True,
        content_commitment=True,
        key_encipherment=False,
        data_encipherment=False,
        key_agreement=False,
        key_cert_sign=False,
        crl_sign=False,
        encipher_only=False,
        decipher_only=False,
    )
    certificate = (
        x509.CertificateBuilder(GENERATED, GENERATED, key.public_key(), x509.random_serial_number())
        .not_valid_before(datetime.now(UTC) - timedelta(days=1))
        .not_valid_after(_NO_EXPIRY)
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
        .add_extension(signing_only, critical=True)
        .sign(key, hashes.SHA256())
    )
    return key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption()) + certificate.public_bytes(Encoding.PEM)
