"""Speaks to the running workstation as its local owner."""

import http.client
import json
import select
from http import HTTPStatus
from typing import Any

from strilka.errors import InputError
from strilka.runtime.folder import DataFolder
from strilka.runtime.posts import UP, WORKSTATION, holder
from strilka.runtime.status import connection_to, health

_PATIENCE_S = 5
_MOST_SILENCES = 3


class NoAnswerError(Exception):
    """The workstation is there, but did not answer."""


class Owner:
    def __init__(self, folder: DataFolder) -> None:
        self._folder = folder

    def do(self, line: str) -> dict[str, Any]:
        """The outcome of one line of the scenario language. A bad line raises `InputError`."""
        return self._ask("POST", "/api/v1/line", {"line": line})

    def state(self) -> dict[str, Any]:
        return self._ask("GET", "/api/v1/state")

    def signin_link(self) -> str:
        return f"{self._workstation()['url']}{self._ask('POST', '/api/v1/signin-link')['path']}"

    def _workstation(self) -> dict[str, Any]:
        """Only a live one, so that the token never goes to whatever has its port now."""
        facts = holder(self._folder, WORKSTATION)
        if facts and "url" in facts:
            return facts
        if facts is None and holder(self._folder, UP) is None:
            message = "no station is running here. Start one with `strilka up`, or check --data."
            raise InputError.of(message, self._folder.root)
        raise NoAnswerError("The workstation is still starting. Try again in a moment.")

    def _ask(self, method: str, path: str, body: object = None) -> dict[str, Any]:
        workstation = self._workstation()
        headers = {
            "Authorization": f"Bearer {self._folder.owner_token()}",
            "Content-Type": "application/json",
        }
        connection = connection_to(workstation["url"], _PATIENCE_S)
        try:
            connection.request(method, path, None if body is None else json.dumps(body), headers)
            # `wait 600` is rightly slow, so we give up only on a workstation that has stalled.
            silences = 0
            while not select.select([connection.sock], [], [], 1)[0]:
                silences = silences + 1 if health(workstation["metrics"]) is None else 0
                if silences >= _MOST_SILENCES:
                    raise TimeoutError
            response = connection.getresponse()
            answer: dict[str, Any] = json.loads(response.read())
        except (OSError, http.client.HTTPException, ValueError):
            raise NoAnswerError(
                "The workstation did not answer, and may yet act on what it was sent. "
                "See `strilka status`."
            ) from None
        finally:
            connection.close()
        if response.status == HTTPStatus.OK:
            return answer
        words = str(answer.get("error", response.reason))
        if response.status in (HTTPStatus.BAD_REQUEST, HTTPStatus.REQUEST_ENTITY_TOO_LARGE):
            raise InputError.of(words)
        raise NoAnswerError(f"The workstation refused the request: {words}")
