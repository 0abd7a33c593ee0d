"""Who may command the station, and which requests are heard at all."""

import hashlib
import hmac
import ipaddress
import secrets
import socket
import time
from collections import deque
from urllib.parse import urlsplit

from starlette.requests import HTTPConnection
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

SIGN_IN_LASTS_S = 7 * 24 * 3600
_MOST_LINKS = 16
_HEADERS = [
    (
        b"content-security-policy",
        b"default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        b"connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    ),
    (b"x-content-type-options", b"nosniff"),
    (b"referrer-policy", b"same-origin"),
    (b"cache-control", b"no-store"),
]


def _same(given: str, secret: str) -> bool:
    return bool(secret) and hmac.compare_digest(given.encode(errors="replace"), secret.encode())


class Access:
    def __init__(self, host: str, port: int, owner_token: str, link_token: str) -> None:
        # Browsers share cookies between the ports of one host.
        self.cookie_name = f"strilka-{port}"
        self._owner_token = owner_token
        self._links = deque([link_token], maxlen=_MOST_LINKS)
        self._names = {"localhost", host.lower(), socket.gethostname().lower()}

    def new_link(self) -> str:
        self._links.append(secrets.token_urlsafe(24))
        return f"/signin?token={self._links[-1]}"

    def redeem(self, token: str) -> str | None:
        """The cookie for a link's token, which is then spent."""
        found = [link for link in self._links if _same(token, link)]
        if not found:
            return None
        self._links.remove(found[0])
        return self._cookie(f"{int(time.time()) + SIGN_IN_LASTS_S:012d}")

    def _cookie(self, until: str) -> str:
        """Signed, not stored, so that a restart of the service signs nobody out."""
        text = f"{self.cookie_name} {until}".encode(errors="replace")
        return f"{until}.{hmac.new(self._owner_token.encode(), text, hashlib.sha256).hexdigest()}"

    def has_token(self, request: HTTPConnection) -> bool:
        scheme, _, token = request.headers.get("authorization", "").partition(" ")
        return scheme.lower() == "bearer" and _same(token.strip(), self._owner_token)

    def is_owner(self, request: HTTPConnection) -> bool:
        cookie = request.cookies.get(self.cookie_name, "")
        until = cookie.partition(".")[0]
        signed = bool(self._owner_token) and _same(cookie, self._cookie(until))
        return (signed and int(until) > time.time()) or self.has_token(request)

    def objection(self, request: HTTPConnection) -> str:
        """Why this may be another site's doing, by way of the user's browser."""
        host, origin = request.headers.get("host", ""), request.headers.get("origin")
        if origin is not None and origin.partition("://")[2].lower() != host.lower():
            return "This request comes from another site. Use the workstation's own page."
        if not self._is_own_name(host) and not self.has_token(request):
            return "The workstation does not answer to this host name. Use its IP address."
        return ""

    def _is_own_name(self, host: str) -> bool:
        """Any site can point its own name at this machine, but cannot make an address its own."""
        try:
            name = urlsplit(f"//{host}").hostname or ""
            return name in self._names or bool(ipaddress.ip_address(name))
        except ValueError:
            return False


class Gate:
    """Stands before every route: turns other sites away, and adds the protective headers."""

    def __init__(self, app: ASGIApp, access: Access) -> None:
        self.app, self.access = app, access

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_protected(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message.get("headers", ()), *_HEADERS]
            await send(message)

        if not (objection := self.access.objection(HTTPConnection(scope))):
            await self.app(scope, receive, send_protected)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close", "code": 1008})
        else:
            await JSONResponse({"error": objection}, 403)(scope, receive, send_protected)
