"""The lines between stations as JSON."""

from typing import Any

from strilka.plan.model import LineEnd
from strilka.workstation.overview import Overview


def lines_view(overview: Overview) -> dict[str, Any]:
    lines: dict[str, Any] = {}
    for end in overview.site.plan.ends:
        line = lines.setdefault(
            end.line,
            {
                "sections": list(end.sections),
                "semi_automatic": end.semi_automatic,
                "from": overview.sender(end.line),
                "ends": [],
            },
        )
        line["ends"].append(_end(overview, end))
    return lines


def _end(overview: Overview, end: LineEnd) -> dict[str, Any]:
    return {
        "station": end.station,
        "section": end.sections[0],
        "sending": overview.says(end, "sending"),
        "claiming": overview.says(end, "claim"),
        "heard": end.far_station == end.station or overview.says(end, "heard"),
        "forced": overview.says(end, "overlooking"),
        "consented": overview.says(end, "willing"),
        "awaits_train": end.semi_automatic and not overview.says(end, "all_arrived"),
        "train_has_come": overview.says(end, "came"),
    }
