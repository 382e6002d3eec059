"""OpenID Connect: Authlib's code flow with PKCE, and which address to believe."""

import asyncio
import logging
import os
import secrets
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager
from datetime import timedelta
from typing import Any

from cachetools import TTLCache

from vouchrank.details import is_address
from vouchrank.errors import InputError
from vouchrank.services.proxies import is_direct, is_loopback
from vouchrank.text import printable, quoted

log = logging.getLogger(__name__)

VARIABLES = [f"VOUCHRANK_OIDC_{name}" for name in ("ISSUER", "CLIENT_ID", "CLIENT_SECRET")]
PATIENCE = 10
"""Seconds for all that one request asks of the provider."""
GOOGLE = "https://accounts.google.com"
VERIFIED = ("email_verified", "xms_edov")
"""Entra never sends the first. It sends the second, as an optional claim."""


class SignInError(Exception):
    """Its message is for the visitor, and holds no code or token."""

    def __init__(self, status: int, message: str) -> None:
        super().__init__(message)
        self.status = status


class Provider:
    """It is first asked at the first sign-in, so the directory starts even while it is away."""

    COOKIE, ATTEMPT_LASTS = "vouchrank-attempt", timedelta(minutes=15)

    def __init__(self, issuer: str, client_id: str, secret: str) -> None:
        from authlib.integrations.starlette_client import OAuth
        from itsdangerous import URLSafeTimedSerializer

        self.issuer = issuer.rstrip("/")
        self._client = OAuth().register(
            "provider",
            client_id=client_id,
            client_secret=secret,
            server_metadata_url=f"{self.issuer}/.well-known/openid-configuration",
            client_kwargs={
                "scope": "openid email",
                "code_challenge_method": "S256",
                "timeout": PATIENCE,
                "trust_env": not is_direct(issuer),
            },
        )
        # An attempt waits in its browser, so that strangers can fill no memory here.
        self._signer = URLSafeTimedSerializer(secrets.token_bytes(32))
        self._finished: TTLCache[str, bool] = TTLCache(100_000, self.ATTEMPT_LASTS.seconds)

    @classmethod
    def from_environment(cls) -> "Provider":
        issuer, client_id, secret = values = [os.getenv(name, "").strip() for name in VARIABLES]
        if missing := [name for name, value in zip(VARIABLES, values, strict=True) if not value]:
            raise InputError(
                f"--sign-in oidc needs {' and '.join(missing)}. Register the directory with your "
                "provider, and set what it gives you."
            )
        if not (issuer.startswith("https://") or (issuer[:7] == "http://" and is_loopback(issuer))):
            raise InputError(
                f"{VARIABLES[0]} is {quoted(issuer)}; give an https address, such as {GOOGLE}."
            )
        if issuer.rstrip("/") == GOOGLE:
            log.warning("Any Google account can read, unless your app's audience is Internal.")
        return cls(issuer, client_id, secret)

    async def begin(self, callback: str, back: str) -> tuple[str, str]:
        """Where to send the visitor, and what their browser must bring back."""
        async with self._asking():
            attempt = await self._client.create_authorization_url(callback)
        back = back if len(back) < 2000 else "/"  # A cookie holds 4 kB.
        return attempt.pop("url"), self._signer.dumps(attempt | {"to": callback, "back": back})

    async def finish(self, cookie: str | None, answer: Mapping[str, str]) -> tuple[str, str]:
        """The visitor's verified address, and the page that they had asked for."""
        attempt = self._attempt(cookie, answer.get("state"))
        if "code" not in answer or "error" in answer:
            said = quoted(answer.get("error", "no code"), 40)
            raise SignInError(403, f"Your provider did not sign you in. It said {said}.")
        async with self._asking():
            token = await self._client.fetch_access_token(
                attempt["to"], code=answer["code"], code_verifier=attempt["code_verifier"]
            )
            claims = await self._claims(token, attempt["nonce"])
        if (email := verified_address(claims)) is None:
            log.warning(
                "A sign-in was refused: the provider sent no email with %s true.",
                " or ".join(VERIFIED),
            )
            raise SignInError(
                403,
                "Your provider does not confirm your mail address, so you are not signed in. "
                "Verify the address there, or tell whoever runs the directory.",
            )
        return email, attempt["back"]

    def _attempt(self, cookie: str | None, state: str | None) -> dict[str, str]:
        from itsdangerous import BadData

        try:
            attempt: dict[str, str] = self._signer.loads(cookie or "", self.ATTEMPT_LASTS.seconds)
        except BadData:
            attempt = {}
        if not state or attempt.get("state") != state or state in self._finished:
            raise SignInError(
                400, "This sign-in was begun in another window, took too long, or was used before."
            )
        self._finished[state] = True
        return attempt

    async def _claims(self, token: Mapping[str, Any], nonce: str) -> Mapping[str, Any]:
        issuers = [self._client.server_metadata["issuer"]]
        issuers += [GOOGLE.removeprefix("https://")] * (self.issuer == GOOGLE)
        options = {
            "iss": {"essential": True, "values": issuers},
            "aud": {"essential": True, "value": self._client.client_id},
        }
        claims: Mapping[str, Any] = await self._client.parse_id_token(token, nonce, options)
        if claims is None:
            raise ValueError("it sent no ID token")
        # Okta leaves email_verified out of an ID token that comes with an access token.
        is_thin = "email" not in claims or claims.keys().isdisjoint(VERIFIED)
        if is_thin and "userinfo_endpoint" in self._client.server_metadata:
            more: Mapping[str, Any] = await self._client.userinfo(token=token)
            if more.get("sub") == claims["sub"] and verified_address(more):
                return more
        return claims

    @asynccontextmanager
    async def _asking(self) -> AsyncIterator[None]:
        """Whatever a provider does wrong is the provider's failure, and signs nobody in."""
        from authlib.common.errors import AuthlibBaseError
        from joserfc.errors import JoseError

        try:
            async with asyncio.timeout(PATIENCE):
                named = (await self._client.load_server_metadata()).get("issuer")
                if str(named).rstrip("/") != self.issuer:
                    self._client.server_metadata.clear()
                    raise ValueError(f"it calls itself {quoted(named)}. Check {VARIABLES[0]}")
                yield
        except (AuthlibBaseError, JoseError) as error:
            log.warning("A sign-in at %s was refused: %s.", self.issuer, quoted(error.error))
            raise SignInError(403, "Your provider's answer was not accepted.") from None
        except Exception as error:
            cause = str(error) if type(error) is ValueError else type(error).__name__
            log.warning("The provider %s cannot be used: %s.", self.issuer, printable(cause))
            raise SignInError(502, "Your provider does not answer as it should just now.") from None


def verified_address(claims: Mapping[str, Any]) -> str | None:
    """Some providers write true as text."""
    said = [str(claims[name]).lower() for name in VERIFIED if name in claims]
    email = str(claims.get("email", ""))
    return email if set(said) == {"true"} and is_address(email) else None
