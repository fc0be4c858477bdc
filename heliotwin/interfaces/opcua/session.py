"""A secured session with a lab's server, and the causes for which there can be none."""

import asyncio
import contextlib
import logging
import math
import os
import socket
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from asyncua import Client, ua
from asyncua.crypto import security_policies, uacrypto

from heliotwin.interfaces.opcua import pki as certificates
from heliotwin.interfaces.opcua.errors import AccessError, LinkError
from heliotwin.interfaces.opcua.spec import LabSpec
from heliotwin.twin.errors import InputError

_POLICIES = (  # the best first
    security_policies.SecurityPolicyAes256Sha256RsaPss,
    security_policies.SecurityPolicyAes128Sha256RsaOaep,
    security_policies.SecurityPolicyBasic256Sha256,
)
_HANDSHAKE_TIMEOUT = 10.0  # a PLC's RSA is slow
_SESSION_TIMEOUT = 30.0  # a PLC has few sessions, and a lost one is taken for this long
_REFUSED_USER = ("BadUserAccessDenied", "BadIdentityTokenRejected", "BadIdentityTokenInvalid")
_REFUSED_CERTIFICATE = ("BadCertificate", "BadSecurityChecksFailed")


def silence_library() -> None:
    """Its failures come back as exceptions, and its debug lines would hold the password."""
    logger = logging.getLogger("asyncua")
    logger.setLevel(logging.CRITICAL + 1)
    logger.propagate = False
    if not logger.handlers:
        logger.addHandler(logging.NullHandler())


def cause(error: BaseException) -> str:
    if isinstance(error, ua.UaStatusCodeError):
        return f"the server answered {ua.StatusCode(error.code).name}"
    if isinstance(error, TimeoutError):
        return "the server did not answer in time"
    if isinstance(error, ConnectionRefusedError):
        return "nothing listens there"
    if isinstance(error, socket.gaierror):
        return "the host's name is unknown"
    if isinstance(error, ConnectionError):
        return "the connection was closed"
    return str(error).rstrip(".") or type(error).__name__


class _Client(Client):
    async def send_hello(self) -> None:
        # asyncua would wait out its time-out for a server that accepts a connection and closes it at once.
        if self.uaclient.protocol is None or self.uaclient.protocol.is_closed:
            raise ConnectionError
        await super().send_hello()


class Session:
    """Nothing runs in the background, so a request never crosses a renewal of the channel.

    asyncua would judge such a request's token by the lab's clock against ours.
    """

    def __init__(self, client: Client, timeout: float, fingerprint: str | None) -> None:
        self.client, self.fingerprint = client, fingerprint
        self._timeout = timeout
        self._renewed = time.monotonic()

    @property
    def policy(self) -> str:
        return self.client.security_policy.URI.rpartition("#")[2]

    @property
    def longest_silence(self) -> float:
        """Requests must come this often to keep the session and the channel."""
        return min(self.client.session_timeout / 3, self.client.secure_channel_timeout / 5) / 1000

    async def read(
        self, nodes: Sequence[ua.NodeId], attribute: ua.AttributeIds = ua.AttributeIds.Value
    ) -> list[ua.DataValue]:
        if not nodes:
            return []
        parameters = ua.ReadParameters(TimestampsToReturn=ua.TimestampsToReturn.Both)
        parameters.NodesToRead = [ua.ReadValueId(NodeId=node, AttributeId=attribute) for node in nodes]
        async with asyncio.timeout(self._timeout):
            return await self.client.uaclient.read(parameters)

    async def write(self, values: Sequence[tuple[ua.NodeId, ua.Variant]]) -> list[ua.StatusCode]:
        # The value alone: PLCs refuse a write that has a timestamp or a status.
        nodes = [
            ua.WriteValue(NodeId=node, AttributeId=ua.AttributeIds.Value, Value=ua.DataValue(value, StatusCode=None))
            for node, value in values
        ]
        async with asyncio.timeout(self._timeout):
            return await self.client.uaclient.write(ua.WriteParameters(NodesToWrite=nodes))

    async def renew_if_due(self) -> None:
        if time.monotonic() - self._renewed > 0.7 * self.client.secure_channel_timeout / 1000:
            await self.client.open_secure_channel(renew=True)
            self.client.uaclient.revolve_security_token()
            self._renewed = time.monotonic()

    async def close(self) -> None:
        await _hang_up(self.client)


async def _hang_up(client: Client) -> None:
    try:
        with contextlib.suppress(Exception):
            async with asyncio.timeout(1):
                await client.uaclient.close_session(True)
                await client.close_secure_channel()
    finally:
        client.disconnect_socket()


class Connector:
    """Whatever can be refused without the network is refused when it is made."""

    def __init__(self, spec: LabSpec, credentials: tuple[str, str] | None = None, pki: Path | None = None) -> None:
        silence_library()
        host = urlsplit(spec.endpoint).hostname or ""
        certificates.check_encryption(spec, host)
        self._spec = spec
        self._credentials = credentials or certificates.credentials_from_environment(spec)
        self._channel_seconds = _channel_seconds()
        self._timeout = max(2.0, min(spec.stale_after, spec.watchdog))
        if spec.security.encrypted:
            pki = pki or certificates.pki_folder()
            self._trust = certificates.Trust(spec, pki, host)
            self._identity = certificates.own_identity(pki, "client")

    async def connect(self) -> Session:
        """Raises LinkError."""
        client = _Client(self._spec.endpoint, timeout=max(_HANDSHAKE_TIMEOUT, self._timeout))
        client.name = client.description = "heliotwin"
        client.application_uri = client.product_uri = "urn:heliotwin"
        client.session_timeout = round(1000 * _SESSION_TIMEOUT)
        client.secure_channel_timeout = round(1000 * self._channel_seconds)
        stage = "discovery"
        try:
            fingerprint = self._secure(client, await client.connect_and_get_server_endpoints())
            await client.connect_socket()
            await client.send_hello()
            stage = "channel"
            await client.open_secure_channel()
            await client.create_session()
            stage = "login"
            await client.activate_session(*(self._credentials or ()))
        except BaseException as error:
            await _hang_up(client)
            if isinstance(error, Exception) and not isinstance(error, LinkError):
                raise self._explained(error, stage) from None
            raise
        return Session(client, self._timeout, fingerprint)

    def _secure(self, client: Client, endpoints: list[ua.EndpointDescription]) -> str | None:
        """Only the holder of the trusted certificate's key can then open the channel."""
        offered = {(e.SecurityMode, e.SecurityPolicyUri): e for e in endpoints}
        listed = ", ".join(sorted(f"{mode.name.rstrip('_')} {uri.rpartition('#')[2]}" for mode, uri in offered))
        if not self._spec.security.encrypted:
            if not any(mode == ua.MessageSecurityMode.None_ for mode, _ in offered):
                raise AccessError(
                    f"{self._spec.name}: the server demands encryption. Set security.mode to sign_and_encrypt."
                )
            return None
        mode = ua.MessageSecurityMode.SignAndEncrypt
        policy = next((policy for policy in _POLICIES if (mode, policy.URI) in offered), None)
        if policy is None:
            raise AccessError(
                f"{self._spec.name}: the server offers only {listed}. Have the lab enable SignAndEncrypt with "
                "Basic256Sha256, Aes128_Sha256_RsaOaep or Aes256_Sha256_RsaPss."
            )
        certificate = uacrypto.x509_from_der(offered[mode, policy.URI].ServerCertificate)
        if certificate is None:
            raise AccessError(f"{self._spec.name}: the server shows no certificate. Have the lab give it one.")
        self._trust.check(certificate)
        client.application_uri = self._identity.uri
        secured: Any = policy(certificate, self._identity.certificate, self._identity.key, mode)
        client.security_policy = secured
        client.uaclient.set_security(secured)
        return certificates.fingerprint(certificate)

    def _explained(self, error: Exception, stage: str) -> LinkError:
        name, security = self._spec.name, self._spec.security
        status = ua.StatusCode(error.code).name if isinstance(error, ua.UaStatusCodeError) else ""
        if stage == "login" and status in _REFUSED_USER:
            if self._credentials is None:
                return AccessError(
                    f"{name}: the server takes no anonymous session ({status}). "
                    "Name the environment's variables in security.user_variable and security.password_variable."
                )
            return AccessError(
                f"{name}: the server refused the user name or the password ({status}). "
                f"Check {security.user_variable or 'the user'} and {security.password_variable or 'the password'}."
            )
        # Some servers hang up on a certificate. Others answer with a fault, which fails an assertion in asyncua.
        refused = stage == "channel" and isinstance(error, ConnectionError | AssertionError)
        if security.encrypted and (status.startswith(_REFUSED_CERTIFICATE) or refused):
            guess = "refused the secure channel, most likely for our certificate"
            verdict = f"rejected our certificate ({status})" if status else guess
            return (AccessError if status else LinkError)(
                f"{name}: the server {verdict}. Have the lab trust {self._identity.file} "
                f"({certificates.fingerprint(self._identity.certificate)}), and check the lab's clock."
            )
        return LinkError(
            f"{name}: no session with {self._spec.endpoint}: {cause(error)}. "
            "Check the endpoint, that the server runs, and the firewall."
        )


def _channel_seconds() -> float:
    text = os.environ.get("HELIOTWIN_OPCUA_CHANNEL_SECONDS") or "3600"
    with contextlib.suppress(ValueError):
        if math.isfinite(seconds := float(text)) and 0.1 <= seconds <= 86400:
            return seconds
    raise InputError(f"HELIOTWIN_OPCUA_CHANNEL_SECONDS is '{text}'. Give a number from 0.1 to 86400.")
