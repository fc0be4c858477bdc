"""The user's certificates, and whom they trust."""

import hashlib
import ipaddress
import os
import re
import socket
import tempfile
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Literal

import platformdirs
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

from heliotwin.interfaces.opcua.errors import AccessError
from heliotwin.interfaces.opcua.spec import LabSpec
from heliotwin.twin.errors import InputError

Role = Literal["client", "emulator"]
_CERTIFICATE, _KEY = "certificate.der", "key.pem"
_LIFETIME = timedelta(days=5 * 365)
_BACKDATING = timedelta(days=2)  # a lab whose clock is behind must not find it not yet valid


@dataclass(frozen=True)
class Identity:
    certificate: x509.Certificate
    key: rsa.RSAPrivateKey
    file: Path  # of the certificate

    @property
    def uri(self) -> str:
        names = self.certificate.extensions.get_extension_for_class(x509.SubjectAlternativeName).value
        return names.get_values_for_type(x509.UniformResourceIdentifier)[0]


def pki_folder() -> Path:
    named = os.environ.get("HELIOTWIN_PKI")
    return Path(named).expanduser() if named else platformdirs.user_config_path("heliotwin") / "pki"


def fingerprint(certificate: x509.Certificate) -> str:
    return "sha256:" + hashlib.sha256(certificate.public_bytes(serialization.Encoding.DER)).hexdigest()


def is_loopback(host: str) -> bool:
    """By its spelling alone, since a name's look-up can be forged."""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def check_encryption(spec: LabSpec, host: str) -> None:
    if not (spec.security.encrypted or spec.security.allow_unencrypted or is_loopback(host)):
        raise InputError(
            f"{spec.name}: {host} is not this machine's loopback, and anyone on the network could read and forge "
            "unencrypted setpoints. Set security.mode to sign_and_encrypt, or security.allow_unencrypted to true."
        )


def credentials_from_environment(spec: LabSpec) -> tuple[str, str] | None:
    user, password = spec.security.user_variable, spec.security.password_variable
    if user is None or password is None:
        return None
    if missing := [name for name in (user, password) if not os.environ.get(name)]:
        raise InputError(
            f"{spec.name}: the environment has no {' and no '.join(missing)}. "
            f"Set {user} to the lab's OPC UA user, and {password} to that user's password."
        )
    return os.environ[user], os.environ[password]


def own_identity(pki: Path, role: Role) -> Identity:
    """Made at first use."""
    folder = pki / role
    if not folder.exists():
        _create(folder, role)
    remedy = f"Delete {folder} to have a new one made; each lab must then trust that."
    try:
        certificate = x509.load_der_x509_certificate((folder / _CERTIFICATE).read_bytes())
        key = serialization.load_pem_private_key((folder / _KEY).read_bytes(), None)
        if not isinstance(key, rsa.RSAPrivateKey) or key.public_key() != certificate.public_key():
            raise ValueError("the key is not the certificate's")
        identity = Identity(certificate, key, folder / _CERTIFICATE)
        identity.uri  # noqa: B018
    except (OSError, ValueError, TypeError, IndexError, x509.ExtensionNotFound) as error:
        raise InputError(f"The {role} certificate cannot be used: {error}. {remedy}") from None
    if problem := _outside_validity(certificate):
        raise InputError(f"The {role} certificate {problem}. {remedy}")
    return identity


class Trust:
    """A config that names a certificate trusts no other, so that one lab cannot be taken for another."""

    def __init__(self, spec: LabSpec, pki: Path, host: str) -> None:
        self._name, self._pki, self._loopback = spec.name, pki, is_loopback(host)
        self._pinned = _pinned(spec)

    def check(self, certificate: x509.Certificate) -> None:
        shown = fingerprint(certificate)
        files = [self._pki / "emulator" / _CERTIFICATE] if self._loopback else []
        if self._pinned is None:
            files += (self._pki / "trusted").glob("*")
        if shown != self._pinned and shown not in [fingerprint(c) for c in map(_read_if_any, files) if c]:
            problem = "is not the one in security.server_certificate" if self._pinned else "is not trusted"
            other_way = "" if self._pinned else f", or copy the certificate into {self._pki / 'trusted'}"
            raise AccessError(
                f"{self._name}: the server's certificate {problem}, so no credentials were sent. Its fingerprint is "
                f"{shown}. If those who run the lab confirm it, put it in security.server_certificate{other_way}."
            )
        if lapse := _outside_validity(certificate):
            raise AccessError(
                f"{self._name}: the server's certificate ({shown}) {lapse}, so no credentials were sent. "
                "Have the lab renew it, or correct the clock that is wrong."
            )


def _pinned(spec: LabSpec) -> str | None:
    named = spec.security.server_certificate
    if not named:
        return None
    if named.lower().startswith("sha256:"):
        digits = re.sub(r"[:\s]", "", named[len("sha256:") :]).lower()
        if not re.fullmatch(r"[0-9a-f]{64}", digits):
            raise InputError(f"{spec.name}: security.server_certificate needs 64 hexadecimal digits after 'sha256:'.")
        return f"sha256:{digits}"
    if certificate := _read_if_any(Path(named)):
        return fingerprint(certificate)
    problem = "is not a certificate in DER or PEM" if Path(named).is_file() else "does not exist"
    raise InputError(f"{spec.name}: security.server_certificate: {named} {problem}. Ask the lab for its certificate.")


def _read_if_any(file: Path) -> x509.Certificate | None:
    try:
        content = file.read_bytes()
        return (x509.load_pem_x509_certificate if b"-----BEGIN" in content else x509.load_der_x509_certificate)(content)
    except (OSError, ValueError):
        return None


def _outside_validity(certificate: x509.Certificate) -> str | None:
    now = datetime.now(UTC)
    if now > certificate.not_valid_after_utc:
        return f"expired on {certificate.not_valid_after_utc:%Y-%m-%d}"
    if now < certificate.not_valid_before_utc:
        return f"is not valid before {certificate.not_valid_before_utc:%Y-%m-%d %H:%M} UTC"
    return None


def _create(folder: Path, role: Role) -> None:
    """Key and certificate appear together by one rename, and of several processes the first wins."""
    folder.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    (folder.parent / "trusted").mkdir(mode=0o700, exist_ok=True)
    key = rsa.generate_private_key(65537, 2048)
    pem = key.private_bytes(serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    certificate = self_signed(key, role, datetime.now(UTC) - _BACKDATING)
    with tempfile.TemporaryDirectory(dir=folder.parent, prefix=".new-") as aside:
        draft = Path(aside) / role
        draft.mkdir(mode=0o700)
        (draft / _KEY).touch(mode=0o600)
        (draft / _KEY).write_bytes(pem)
        (draft / _CERTIFICATE).write_bytes(certificate.public_bytes(serialization.Encoding.DER))
        try:
            draft.rename(folder)
        except OSError:
            if not folder.exists():
                raise


def self_signed(key: rsa.RSAPrivateKey, role: Role, valid_from: datetime) -> x509.Certificate:
    host = re.sub(r"[^A-Za-z0-9.-]", "-", socket.gethostname())[:40] or "localhost"
    subject = x509.Name(
        [
            x509.NameAttribute(NameOID.COMMON_NAME, f"heliotwin {role} on {host}"),
            x509.NameAttribute(NameOID.ORGANIZATION_NAME, "heliotwin"),
        ]
    )
    names: list[x509.GeneralName] = [x509.UniformResourceIdentifier(f"urn:{host}:heliotwin:{role}"), x509.DNSName(host)]
    if role == "emulator":
        names += [x509.DNSName("localhost"), x509.IPAddress(ipaddress.ip_address("127.0.0.1"))]
    usage = x509.KeyUsage(
        digital_signature=True,
        content_commitment=True,
        key_encipherment=True,
        data_encipherment=True,
        key_agreement=False,
        key_cert_sign=True,
        crl_sign=False,
        encipher_only=False,
        decipher_only=False,
    )
    purpose = ExtendedKeyUsageOID.CLIENT_AUTH if role == "client" else ExtendedKeyUsageOID.SERVER_AUTH
    return (
        x509.CertificateBuilder(subject, subject, key.public_key(), x509.random_serial_number())
        .not_valid_before(valid_from)
        .not_valid_after(valid_from + _LIFETIME)
        .add_extension(x509.SubjectAlternativeName(names), critical=False)
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
        .add_extension(usage, critical=True)
        .add_extension(x509.ExtendedKeyUsage([purpose]), critical=False)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
        .add_extension(x509.AuthorityKeyIdentifier.from_issuer_public_key(key.public_key()), critical=False)
        .sign(key, hashes.SHA256())
    )
