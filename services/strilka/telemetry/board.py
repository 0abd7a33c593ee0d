"""The last word of each terminal, for people to look at."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from math import isfinite
from typing import Any, Literal

from strilka.wire.v1.telemetry_pb2 import TelemetryReport, TelemetryReports

MOST_ROWS = 500
FORGET_AFTER_MS = 600_000
_UNIX_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_LATEST_MS = 2**43


@dataclass
class _Row:
    report: TelemetryReport
    heard_ms: int = 0
    reports: int = 0
    old_reports: int = 0


class Board:
    def __init__(self) -> None:
        self._rows: dict[str, _Row] = {}

    def hear(self, body: TelemetryReports, now_ms: int) -> None:
        for report in body.reports:
            row = self._rows.pop(report.terminal, None) or _Row(report)
            # Some terminals send the present first and their store after it.
            if report.current or report.time_ms > row.report.time_ms:
                row.report = report
            row.heard_ms = now_ms
            row.reports += 1
            row.old_reports += not report.current
            self._rows[report.terminal] = row
            if len(self._rows) > MOST_ROWS:
                del self._rows[next(iter(self._rows))]

    def rows(self, now_ms: int) -> list[dict[str, Any]]:
        return [
            {
                "terminal": name,
                "train": row.report.train,
                "protocol": row.report.protocol,
                "time": _iso_time(row.report),
                "lat": _figure(row.report, "lat_deg", 6),
                "lon": _figure(row.report, "lon_deg", 6),
                "speed_kmh": _figure(row.report, "speed_kmh", 1),
                "course_deg": _figure(row.report, "course_deg", 0),
                "inputs": row.report.inputs if row.report.HasField("inputs") else None,
                "valid": row.report.valid,
                "old": not row.report.current,
                "reports": row.reports,
                "old_reports": row.old_reports,
                "silent_s": (now_ms - row.heard_ms) // 1000,
            }
            for name, row in sorted(self._rows.items())
            if now_ms - row.heard_ms < FORGET_AFTER_MS
        ]


def _iso_time(report: TelemetryReport) -> str | None:
    if not report.HasField("time_ms") or abs(report.time_ms) > _LATEST_MS:
        return None
    return f"{_UNIX_EPOCH + timedelta(milliseconds=report.time_ms):%Y-%m-%dT%H:%M:%SZ}"


def _figure(
    report: TelemetryReport,
    name: Literal["lat_deg", "lon_deg", "speed_kmh", "course_deg"],
    digits: int,
) -> float | None:
    value: float = getattr(report, name)
    return round(value, digits) if report.HasField(name) and isfinite(value) else None
