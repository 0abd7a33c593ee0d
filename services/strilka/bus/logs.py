"""A service's log: standard error, as JSON lines unless that is a terminal."""

import contextlib
import logging
import os
import sys

import structlog
from structlog.typing import Processor

_STANDARD_ERROR = 2


class _Writer:
    """A full disk or a closed pipe loses the line, and does not stop the railway."""

    def info(self, line: str) -> None:
        with contextlib.suppress(OSError):
            os.write(_STANDARD_ERROR, f"{line}\n".encode(errors="backslashreplace"))

    warning = error = info


class _Libraries(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        log = structlog.get_logger(library=record.name)
        write = log.error if record.levelno >= logging.ERROR else log.warning
        write(record.getMessage(), exc_info=record.exc_info)


def start_logging(service: str) -> None:
    render: Processor = structlog.processors.JSONRenderer(ensure_ascii=False, default=str)
    if sys.stderr.isatty():
        plain = structlog.dev.plain_traceback
        render = structlog.dev.ConsoleRenderer(exception_formatter=plain)
    structlog.configure(
        processors=[
            lambda _, __, entry: {"service": service, **entry},
            structlog.processors.add_log_level,
            structlog.processors.TimeStamper(fmt="iso", utc=True),
            structlog.processors.format_exc_info,
            render,
        ],
        wrapper_class=structlog.make_filtering_bound_logger(logging.INFO),
        logger_factory=lambda *_: _Writer(),
    )
    logging.basicConfig(level=logging.WARNING, handlers=[_Libraries()], force=True)
