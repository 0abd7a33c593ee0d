"""Where the broker is."""

from dataclasses import dataclass, field
from urllib.parse import unquote, urlsplit

from strilka.errors import InputError

_FORM = "Write it as mqtt://[USER:PASSWORD@]HOST[:PORT]."
_USUAL_PORT = 1883


def host_and_port(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


@dataclass(frozen=True)
class BrokerAddress:
    host: str
    port: int = _USUAL_PORT
    user: str | None = None
    password: str | None = field(default=None, repr=False)

    def __str__(self) -> str:
        """The address without the user and the password, and so fit to be shown."""
        return f"mqtt://{host_and_port(self.host, self.port)}"

    @classmethod
    def parse(cls, url: str) -> "BrokerAddress":
        """No error quotes the URL: in a mistyped one, any part may be the password."""
        try:
            parts = urlsplit(url)
            host, port = parts.hostname or "", parts.port
            host.encode("idna")
            url.encode()
        except ValueError:
            raise InputError.of(f"The broker's URL has a bad host or port. {_FORM}") from None
        if parts.scheme != "mqtt":
            raise InputError.of(f"The broker's URL does not start with mqtt://. {_FORM}")
        if not host or port == 0 or " " in host or not url.isprintable():
            raise InputError.of(f"The broker's URL has a bad host or port. {_FORM}")
        if parts.path not in ("", "/") or parts.query or parts.fragment:
            raise InputError.of(
                f"The broker's URL goes on after the port. {_FORM} "
                "In a password, write / as %2F, ? as %3F and # as %23."
            )
        return cls(
            host,
            port or _USUAL_PORT,
            unquote(parts.username) if parts.username else None,
            None if parts.password is None else unquote(parts.password),
        )
