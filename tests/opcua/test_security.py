import socket
import stat
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest
from cryptography.hazmat.primitives.serialization import Encoding

from heliotwin.interfaces.opcua import pki
from heliotwin.interfaces.opcua.errors import AccessError
from heliotwin.interfaces.opcua.link import LabLink
from heliotwin.interfaces.opcua.preflight import check_lab
from heliotwin.interfaces.opcua.server import serve
from heliotwin.sim.labs.config import load_lab
from heliotwin.twin.errors import InputError

ELSEWHERE = "plc.invalid"


@pytest.fixture(autouse=True)
def no_network(monkeypatch):
    attempts = []

    def refuse(*arguments, **_):
        attempts.append(arguments)
        raise AssertionError("the network was used")

    monkeypatch.setattr(socket, "getaddrinfo", refuse)
    for method in ("connect", "connect_ex"):
        monkeypatch.setattr(socket.socket, method, refuse)
    yield
    assert not attempts


def spec_with(**security):
    spec = load_lab("receiver").spec
    return replace(spec, endpoint=f"opc.tcp://{ELSEWHERE}:4840", security=replace(spec.security, **security))


@pytest.fixture(scope="module")
def stranger(tmp_path_factory):
    return pki.own_identity(tmp_path_factory.mktemp("stranger"), "emulator")


def test_unencrypted_beyond_loopback_is_refused_before_any_connection():
    spec = spec_with(encrypted=False)
    for attempt in (
        LabLink(spec, armed=False, period=1).open,
        lambda: check_lab(spec),
        lambda: serve(spec, None, host=ELSEWHERE, port=0, step=1),
    ):
        with pytest.raises(InputError, match="allow_unencrypted"):
            attempt()
    pki.check_encryption(spec_with(encrypted=False, allow_unencrypted=True), ELSEWHERE)


def test_loopback_is_known_by_its_spelling():
    assert all(map(pki.is_loopback, ["127.0.0.1", "127.8.0.1", "::1", "LocalHost"]))
    assert not any(map(pki.is_loopback, ["0.0.0.0", "192.0.2.1", "localhost.invalid", "127.0.0.1.invalid", ""]))


def test_missing_variables_are_named(monkeypatch):
    monkeypatch.setenv("HELIOTWIN_LAB_USER", "someone")
    monkeypatch.delenv("HELIOTWIN_LAB_PASSWORD", raising=False)
    with pytest.raises(InputError, match="has no HELIOTWIN_LAB_PASSWORD"):
        LabLink(spec_with(), armed=False, period=1).open()


def test_a_step_that_would_trip_the_watchdog_is_refused():
    with pytest.raises(InputError, match=r"too slow for timing\.watchdog"):
        LabLink(spec_with(), armed=True, period=5).open()


def test_concurrent_first_uses_share_one_private_key(tmp_path):
    with ThreadPoolExecutor(4) as pool:
        identities = list(pool.map(lambda _: pki.own_identity(tmp_path / "pki", "client"), range(4)))
    assert len({pki.fingerprint(identity.certificate) for identity in identities}) == 1
    assert sorted(path.name for path in (tmp_path / "pki").iterdir()) == ["client", "trusted"]
    key = tmp_path / "pki" / "client" / "key.pem"
    assert sys.platform == "win32" or stat.S_IMODE(key.stat().st_mode) == 0o600
    key.write_text("damaged")
    with pytest.raises(InputError, match=r"Delete .* to have a new one made"):
        pki.own_identity(tmp_path / "pki", "client")


def test_each_way_to_trust(tmp_path, stranger):
    certificate, digits = stranger.certificate, pki.fingerprint(stranger.certificate).removeprefix("sha256:")
    with pytest.raises(AccessError, match=f"not trusted.*{digits}.*security.server_certificate"):
        pki.Trust(spec_with(), tmp_path, ELSEWHERE).check(certificate)
    as_openssl_prints = "SHA256:" + bytes.fromhex(digits).hex(":").upper()
    for named in (f"sha256:{digits}", as_openssl_prints, str(stranger.file)):
        pki.Trust(spec_with(server_certificate=named), tmp_path, ELSEWHERE).check(certificate)
    (tmp_path / "trusted").mkdir()
    (tmp_path / "trusted" / "notes.txt").write_text("not a certificate")
    (tmp_path / "trusted" / "lab.crt").write_bytes(certificate.public_bytes(Encoding.PEM))
    pki.Trust(spec_with(), tmp_path, ELSEWHERE).check(certificate)
    with pytest.raises(AccessError, match="is not the one in"):
        pki.Trust(spec_with(server_certificate="sha256:" + "0" * 64), tmp_path, ELSEWHERE).check(certificate)


def test_an_own_emulator_is_trusted_only_on_loopback(stranger):
    folder = stranger.file.parent.parent
    pki.Trust(spec_with(), folder, "127.0.0.1").check(stranger.certificate)
    with pytest.raises(AccessError, match="not trusted"):
        pki.Trust(spec_with(), folder, ELSEWHERE).check(stranger.certificate)


@pytest.mark.parametrize(("days", "words"), [(-3000, "expired on"), (3, "not valid before")])
def test_a_trusted_certificate_must_be_valid(tmp_path, stranger, days, words):
    certificate = pki.self_signed(stranger.key, "emulator", datetime.now(UTC) + timedelta(days=days))
    named = pki.fingerprint(certificate)
    with pytest.raises(AccessError, match=f"{named}.*{words}"):
        pki.Trust(spec_with(server_certificate=named), tmp_path, ELSEWHERE).check(certificate)


@pytest.mark.parametrize(("named", "words"), [("sha256:abc", "64 hexadecimal"), ("missing.der", "does not exist")])
def test_a_bad_server_certificate_key_is_explained(tmp_path, named, words):
    with pytest.raises(InputError, match=words):
        pki.Trust(spec_with(server_certificate=named), tmp_path, ELSEWHERE)
