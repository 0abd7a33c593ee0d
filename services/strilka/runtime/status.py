"""Asks the services of a data folder how they are."""

import http.client
from concurrent.futures import ThreadPoolExecutor
from http import HTTPStatus
from typing import Any
from urllib.parse import urlsplit

from strilka.bus.site import EVERY_PARTY, PARTIES
from strilka.runtime.folder import DataFolder
from strilka.runtime.posts import BROKER, ONBOARD, UP, WORKSTATION, holder

_PATIENCE_S = 1.0


def connection_to(url: str, timeout_s: float) -> http.client.HTTPConnection:
    """Straight to the host, whatever proxy the environment names."""
    return http.client.HTTPConnection(urlsplit(url).netloc, timeout=timeout_s)


def health(metrics_url: str | None) -> bool | None:
    """None if the service does not answer."""
    if metrics_url is None:
        return None
    connection = connection_to(metrics_url, _PATIENCE_S)
    try:
        connection.request("GET", "/health")
        return connection.getresponse().status == HTTPStatus.OK
    except (OSError, http.client.HTTPException):
        return None
    finally:
        connection.close()


def read_status(folder: DataFolder) -> dict[str, Any]:
    up = holder(folder, UP)
    told = (facts.get("services") for name in folder.posts() if (facts := holder(folder, name)))
    names = (up or {}).get("services") or next(filter(None, told), PARTIES)
    posts = {name: holder(folder, name) for name in (*names, BROKER)}
    running = [facts for facts in (up, *posts.values()) if facts is not None]
    planned = (up or {}).get("metrics", {})
    if posts[BROKER] is None and BROKER not in planned:
        del posts[BROKER]
    services = [
        {
            "name": name,
            "kind": str(EVERY_PARTY.get(name.rpartition(".")[2], name)),
            "pid": (facts or {}).get("pid"),
            "healthy": False,
            "metrics": (facts or {}).get("metrics", planned.get(name)),
        }
        for name, facts in (posts.items() if running else ())
    ]
    with ThreadPoolExecutor(len(posts)) as pool:
        answers = pool.map(health, [each["pid"] and each["metrics"] for each in services])
        for service, answer in zip(services, answers, strict=True):
            service["healthy"] = bool(answer)
    return {
        "ready": bool(services) and all(each["healthy"] for each in services),
        "url": (up or posts[WORKSTATION] or {}).get("url", ""),
        "broker": next((facts["broker"] for facts in running if "broker" in facts), ""),
        "terminals": (posts.get(ONBOARD) or {}).get("terminals", ""),
        "services": services,
    }
