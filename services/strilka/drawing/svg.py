"""The drawing as SVG. Paper and the workstation have the same shapes, and their own styles."""

import math
import re
from xml.etree.ElementTree import Element, SubElement, tostring

from strilka.drawing.model import (
    LAMP_PX,
    LANE_PX,
    MAST_PX,
    SIGNAL_PX,
    TEXT_PX,
    Drawing,
    Fork,
    Label,
    Mark,
    Mast,
    Spot,
    text_px,
)
from strilka.plan.model import Plan, SignalKind

_NOT_XML = re.compile("[^\t\n\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_BLADE_PX = 20
_MARKS = {
    "joint": "M0 -6V6",
    "buffer": "M6 -8H0V8H6",
    "bridge": "M-11 -5H11M-11 5H11",
    "edge": "M4 0h4m4 0h4m4 0h4",
    "fold": "M3 0h3m3 0h3",
    "crossing": "M-5 -23V-7M5 -23V-7M-5 7V23M5 7V23",
}
_PAPER = f"""
text {{ font: {TEXT_PX}px Arial, "Liberation Sans", sans-serif; text-anchor: middle }}
path {{ fill: none; stroke: #000; stroke-width: 1.5; stroke-linejoin: round }}
.rail {{ stroke-width: 2.5 }}
.section text {{ fill: #555 }}
.section.track text {{ fill: #000 }}
.bridge {{ stroke: #fff; stroke-width: 5 }}
.blade.plus {{ stroke-width: 5.5 }}
.blade.minus, .hit {{ display: none }}
.lamp {{ fill: #fff; stroke: #000; stroke-width: 1.2 }}
.signal .first {{ fill: #d22 }}
.signal.shunt .first {{ fill: #26d }}
.station text {{ font-size: 17px; font-weight: bold }}
text.fold {{ font-style: italic }}
.heading {{ font-size: 20px; text-anchor: start }}
"""


def for_paper(plan: Plan, drawing: Drawing) -> str:
    width = max(drawing.width, 2 * text_px(plan.name) + 32)
    root = _root(plan, width, -24, drawing.height)
    root.attrib |= {"width": _px(width), "height": _px(drawing.height + 24)}
    _add(root, "style").text = _PAPER
    _add(root, "rect", y=-24, width="100%", height="100%", fill="#fff")
    _add(root, "text", "heading", x=16, y=4).text = plan.name
    _draw(root, plan, drawing)
    return _text(root)


def for_screen(plan: Plan, drawing: Drawing) -> str:
    root = _root(plan, drawing.width, 0, drawing.height)
    _draw(root, plan, drawing)
    return _text(root)


def _root(plan: Plan, width: float, top: float, bottom: float) -> Element:
    box = f"0 {_px(top)} {_px(width)} {_px(bottom - top)}"
    root = Element("svg", xmlns="http://www.w3.org/2000/svg", viewBox=box)
    _add(root, "title").text = plan.name
    return root


def _text(root: Element) -> str:
    return _NOT_XML.sub("\ufffd", tostring(root, encoding="unicode")) + "\n"


def _px(value: float) -> str:
    return f"{value:.1f}".removesuffix(".0")


def _add(parent: Element, tag: str, classes: str = "", **values: str | float) -> Element:
    attributes = {"class": classes} if classes else {}
    for key, value in values.items():
        attributes[key.replace("_", "-")] = value if isinstance(value, str) else _px(value)
    return SubElement(parent, tag, attributes)


def _path(*spots: Spot) -> str:
    return "M" + "L".join(f"{_px(x)} {_px(y)}" for x, y in spots)


def _towards(start: Spot, end: Spot, px: float) -> Spot:
    share = px / math.dist(start, end)
    return Spot(start.x + (end.x - start.x) * share, start.y + (end.y - start.y) * share)


def _draw(root: Element, plan: Plan, drawing: Drawing) -> None:
    groups = {
        ("section", str(name)): _add(root, "g", f"section {section.kind}", data_section=name)
        for name, section in plan.sections.items()
    }
    for number, stroke in enumerate(drawing.strokes):
        group = groups["section", stroke.section]
        shape = "".join(_path(*part) for part in stroke.parts)
        _add(group, "path", "hit", d=shape)
        _add(group, "path", "rail", d=shape, data_stroke=number)
    for mark in drawing.marks:
        _draw_mark(root, mark)
    for fork in drawing.forks:
        groups["point", fork.name] = _draw_point(root, fork)
    for mast in drawing.masts:
        groups["signal", mast.name] = _draw_signal(root, mast, plan.signals[mast.name].kind)
    for name in plan.crossings:
        groups["crossing", name] = _add(root, "g", "crossing", data_crossing=name)
    for label in drawing.labels:
        _draw_label(groups[label.kind, label.name], label)
    for caption in drawing.captions:
        group, (x, y) = _add(root, "g", "station", data_station=caption.name), caption.centre
        _add(group, "text", x=x, y=y + 6).text = caption.name


def _draw_mark(root: Element, mark: Mark) -> None:
    (x, y), (to_x, to_y) = mark.at, mark.towards
    angle = math.degrees(math.atan2(to_y - y, to_x - x))
    place = f"translate({_px(x)} {_px(y)}) rotate({_px(angle)})"
    _add(root, "path", f"mark {mark.kind}", d=_MARKS[mark.kind], transform=place)
    if mark.kind == "fold":
        _add(root, "text", "fold", x=x + 22 * (to_x - x), y=y + 4).text = mark.node


def _draw_point(root: Element, fork: Fork) -> Element:
    group = _add(root, "g", "point", data_point=fork.name)
    _add(group, "circle", "hit", cx=fork.at.x, cy=fork.at.y, r=13)
    for leg, bend in (("minus", fork.minus), ("plus", fork.plus)):
        _add(group, "path", f"blade {leg}", d=_path(fork.at, _towards(fork.at, bend, _BLADE_PX)))
    return group


def _draw_signal(root: Element, mast: Mast, kind: SignalKind) -> Element:
    group = _add(root, "g", f"signal {kind}", data_signal=mast.name)
    way, x, y = mast.heading, mast.foot.x, mast.foot.y + mast.heading * LANE_PX
    left, right = sorted((x - way * (text_px(mast.name) + 6), x + way * (SIGNAL_PX + 3)))
    _add(group, "rect", "hit", x=left, y=y - 9.5, width=right - left, height=19, rx=4)
    _add(group, "path", "mast", d=f"M{_px(x)} {_px(y - 6)}v12m0 -6h{way * MAST_PX}")
    for index, lamp in enumerate(("first", "second")):
        centre, radius = x + way * (MAST_PX + LAMP_PX * (index + 0.5)), LAMP_PX / 2 - 0.5
        _add(group, "circle", f"lamp {lamp}", cx=centre, cy=y, r=radius)
    return group


def _draw_label(group: Element, label: Label) -> None:
    (x, y), width = label.centre, text_px(label.name)
    if label.kind != "signal":
        left = x - width / 2 - 2
        _add(group, "rect", "hit plate", x=left, y=y - 8, width=width + 4, height=16, rx=3)
    _add(group, "text", x=x, y=y + TEXT_PX * 0.36).text = label.name
