"""`/metrics` for Prometheus, and `/health`. Both are answered on the loop, between two ticks."""

import asyncio
import contextlib
import json
import socket
from collections.abc import Callable, Iterable, Iterator
from http import HTTPStatus
from typing import TYPE_CHECKING, Protocol

import prometheus_client as prometheus
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily

if TYPE_CHECKING:
    from strilka.bus.core import Metric

_PATIENCE_S = 5
_MOST_REQUEST_BYTES = 8192
_MOST_CLIENTS = 64


class Monitored(Protocol):
    def healthy(self) -> bool: ...

    def collect(self) -> Iterable[prometheus.Metric]: ...


def families(metrics: Iterable["Metric"]) -> Iterator[prometheus.Metric]:
    found: dict[str, prometheus.Metric] = {}
    for name, text, value, labels in metrics:
        if name not in found:
            family = CounterMetricFamily if name.endswith("_total") else GaugeMetricFamily
            found[name] = family(f"strilka_{name}", text)
        labelled = {key: str(label) for key, label in labels.items()}
        found[name].add_sample(f"strilka_{name}", labelled, float(value))
    yield from found.values()


async def serve_metrics(service: Monitored, listener: socket.socket) -> None:
    """Runs until cancelled. An exception in the service's own code ends it, and is raised here."""
    registry = prometheus.CollectorRegistry()
    registry.register(service)  # type: ignore[arg-type,unused-ignore]
    prometheus.ProcessCollector(registry=registry)
    failure: asyncio.Future[None] = asyncio.Future()
    clients: set[asyncio.StreamWriter] = set()

    async def answer(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        clients.add(writer)
        try:
            with contextlib.suppress(OSError, EOFError, asyncio.LimitOverrunError):
                async with asyncio.timeout(_PATIENCE_S if len(clients) <= _MOST_CLIENTS else 0):
                    request = await reader.readuntil(b"\r\n\r\n")
                    writer.write(_response(request, service.healthy, registry))
                    await writer.drain()
        except asyncio.CancelledError:
            pass  # Python 3.11 logs a traceback for a handler that ends as cancelled.
        except Exception as error:
            if not failure.done():
                failure.set_exception(error)
        finally:
            clients.discard(writer)
            writer.close()

    server = await asyncio.start_server(answer, sock=listener, limit=_MOST_REQUEST_BYTES)
    with contextlib.closing(server):
        await failure


def _response(
    request: bytes, healthy: Callable[[], bool], registry: prometheus.CollectorRegistry
) -> bytes:
    method, _, rest = request.partition(b" ")
    path = rest.partition(b" ")[0].partition(b"?")[0]
    status, kind = HTTPStatus.OK, "text/plain; version=0.0.4; charset=utf-8"
    if method != b"GET":
        status, body = HTTPStatus.METHOD_NOT_ALLOWED, b"Use GET.\n"
    elif path == b"/metrics":
        body = prometheus.generate_latest(registry)
    elif path == b"/health":
        well = bool(healthy())
        status = HTTPStatus.OK if well else HTTPStatus.SERVICE_UNAVAILABLE
        kind, body = "application/json", json.dumps({"healthy": well}).encode()
    else:
        status, body = HTTPStatus.NOT_FOUND, b"Here are /metrics and /health.\n"
    head = (
        f"HTTP/1.1 {status.value} {status.phrase}\r\nContent-Type: {kind}\r\n"
        f"Content-Length: {len(body)}\r\nConnection: close\r\n\r\n"
    )
    return head.encode() + body
