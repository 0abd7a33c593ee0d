// Shows the station's state on its drawing.

import { fill, setClasses, setText, svg } from "./dom.js";
import { endsOf } from "./lines.js";
import { drawTags, tagsOf } from "./tags.js";
import { words } from "./words.js";

const KINDS = ["section", "point", "signal"];
const LANE_PX = 15;
const LAMP_BARS = { red: "m-4 0h8", blue: "m-4 0h8", yellow: "m-3 3l6 -6", "lower-yellow": "m-3 3l6 -6", green: "m0 -4v8" };

export class Panel {
  constructor(frame, station, routes) {
    this.station = station;
    this.routes = routes;
    this.drawing = new DOMParser().parseFromString(station.svg, "image/svg+xml").documentElement;
    this.drawing.querySelector("title").remove();
    frame.append(this.drawing);
    const all = (selector) => [...this.drawing.querySelectorAll(selector)];
    this.groups = Object.fromEntries(
      KINDS.map((kind) => [kind, new Map(all(`[data-${kind}]`).map((g) => [g.dataset[kind], g]))]),
    );
    this.strokes = station.strokes.map((stroke, number) => ({ ...stroke, number }));
    for (const rail of all(".rail")) this.strokes[rail.dataset.stroke].rail = rail;
    this.strokesOf = new Map([...this.groups.section.keys()].map((name) => [name, []]));
    for (const stroke of this.strokes) this.strokesOf.get(stroke.section).push(stroke);
    this.previews = svg("g", { class: "previews" });
    this.overlay = svg("g", { class: "overlay" });
    this.taken = all("rect.hit").map((rect) => rect.getBBox());
    this.stripes = svg("g", { class: "stripes" });
    this.arrows = svg("g", { class: "arrows" });
    this.drawing.prepend(this.stripes, this.previews);
    this.drawing.append(this.arrows, this.overlay);
    for (const group of this.groups.point.values()) {
      const [x, y] = ["cx", "cy"].map((name) => group.querySelector("circle").getAttribute(name));
      group.append(svg("circle", { class: "pivot", cx: x, cy: y, r: 7 }), svg("text", { class: "sign", x, y, dy: 4 }));
    }
    for (const lamp of all(".lamp")) lamp.after(svg("path", { class: "bar" }));
    for (const group of this.groups.signal.values()) {
      const [near, far] = [...group.querySelectorAll(".lamp")].map((lamp) => lamp.cx.baseVal.value);
      const y = group.querySelector(".lamp").cy.baseVal.value + (far > near ? 10 : -10);
      group.append(svg("path", { class: "stripe", d: `M${Math.min(near, far) - 6} ${y}h25` }));
    }
  }

  objectAt(target) {
    const kinds = [...KINDS, "station"];
    const group = target.closest?.(kinds.map((kind) => `[data-${kind}]`).join());
    const kind = group && kinds.find((each) => each in group.dataset);
    return group && { kind, name: group.dataset[kind] };
  }

  // Gives a class to these objects, and takes it from all others.
  mark(className, objects) {
    for (const group of this.drawing.querySelectorAll(`g.${className}`)) group.classList.remove(className);
    for (const { kind, name } of objects) this.groups[kind]?.get(name)?.classList.add(className);
  }

  preview(route) {
    const shapes = (route?.strokes ?? []).map((number) => this.strokes[number].rail.getAttribute("d"));
    this.previews.replaceChildren(svg("path", { d: shapes.join("") }));
  }

  show(view) {
    for (const name of this.groups.section.keys()) this.showSection(name, view);
    for (const [name, group] of this.groups.point) showPoint(group, view.points[name]);
    for (const [name, group] of this.groups.signal) {
      const signal = view.signals[name];
      showSignal(group, signal, this.station.aspects[signal.aspect]);
    }
    const tags = tagsOf(view, this.station);
    fill(this.overlay, tags, () => tags.map(([kind, name, each]) => drawTags(this.tagSpots(kind, name), each, this.taken)));
    const setting = Object.keys(view.lines).flatMap((name) => {
      const ends = endsOf(this.station, view, name);
      return ends.find((end) => end.sending) ?? ends.find((end) => end.claiming) ?? [];
    });
    fill(this.arrows, setting, () => setting.map((end) => this.arrow(end)));
  }

  // The chevrons along a line, pointing away from the end that sends trains, or asks to.
  arrow({ line, station, outwards, sending }) {
    const chevrons = outwards.map(([number, way]) => {
      const { x, y } = middleOf(this.strokes[number].rail);
      return `M${x + way * 7} ${y}l${-way * 13} -6.5l${way * 3} 6.5l${-way * 3} 6.5z`;
    });
    const look = sending ? "direction" : "direction asked";
    return svg("path", { class: look, d: chevrons.join(""), "data-line": line, "data-from": sending ? station : "" });
  }

  // Greys all that these stations report, and stripes the ground under them.
  showUnheard(stations) {
    const names = stations.map(({ name }) => name);
    fill(this.stripes, names, () => {
      this.mark("unheard", stations.flatMap((own) => KINDS.flatMap((kind) => own[kind].map((name) => ({ kind, name })))));
      return names.map((name) => {
        const box = this.boxOf(name);
        const stamp = svg("text", { x: box.x + 8, y: box.y + 22 }, words.staleTag);
        return svg("g", { "data-stale": name }, svg("rect", { ...box, rx: 6 }), stamp);
      });
    });
  }

  // Around a station's own track, its entry signals and its name.
  boxOf(name) {
    const own = this.station.stations.find((each) => each.name === name).section;
    const inside = own.filter((each) => this.station.sections[each].kind !== "block");
    const boxes = (inside.length ? inside : own).flatMap((each) => this.strokesOf.get(each)).map(({ rail }) => rail.getBBox());
    const [x, y] = [Math.min(...boxes.map((box) => box.x)) - 48, Math.min(...boxes.map((box) => box.y)) - 58];
    const width = Math.max(...boxes.map((box) => box.x + box.width)) + 48 - x;
    return { x, y, width, height: Math.max(...boxes.map((box) => box.y + box.height)) + 30 - y };
  }

  // The better first: beyond the object's name, or else on the rail by it.
  tagSpots(kind, name) {
    const group = this.groups[kind].get(name);
    if (kind === "signal") {
      const mast = group.querySelector(".mast").getPointAtLength(0);
      const above = group.querySelector(".first").cx.baseVal.value < mast.x;
      return [{ x: mast.x, y: mast.y + (above ? 21 : -9) }];
    }
    const { x, y, width, height } = group.querySelector(".plate").getBBox();
    const centre = { x: x + width / 2, y: y + height / 2 };
    const rows = kind === "point" ? [group.querySelector(".pivot").cy.baseVal.value] : this.rowsOf(name);
    const isBelow = rows.some((row) => Math.abs(centre.y - row - LANE_PX) < 1);
    const away = isBelow ? 1 : -1;
    const beyond = [0, -20, 20].map((dx) => ({ x: centre.x + dx, y: centre.y + away * 16 }));
    const onRail = { x: centre.x, y: centre.y - away * LANE_PX };
    // On the rail, a point's tag would hide how it lies.
    return [...beyond, kind === "point" ? { ...onRail, y: onRail.y - away * 18 } : onRail];
  }

  rowsOf(section) {
    return this.strokesOf.get(section).flatMap(({ rail }) => [0, rail.getTotalLength()].map((at) => rail.getPointAtLength(at).y));
  }

  showSection(name, view) {
    const section = view.sections[name];
    const strokes = this.strokesOf.get(name);
    const route = this.routes.byId.get(section.route);
    const along = strokes.filter((stroke) => route?.strokes.includes(stroke.number));
    const lying = asPointsLie(strokes, view.points);
    for (const stroke of strokes) {
      const locked = section.locked && (along.length ? along : lying).includes(stroke);
      setClasses(stroke.rail, {
        occupied: section.occupied,
        aside: section.occupied && !lying.includes(stroke),
        train: locked && section.lock === "train",
        shunt: locked && section.lock === "shunt",
        held: locked && !route,
      });
    }
    const { locked, blocked, fenced, dummy } = section;
    const looks = { locked, blocked, fenced, dummy, unreported: !section.reported, releasing: section.release_s !== null };
    setClasses(this.groups.section.get(name), looks);
  }
}

const middleOf = (rail) => rail.getPointAtLength(rail.getTotalLength() / 2);

// The strokes of a section that a train could be running over. An undetected point leaves both legs.
function asPointsLie(strokes, points) {
  let left = strokes.filter((stroke) =>
    stroke.legs.every(([name, leg]) => leg === "toe" || [leg, "undetected"].includes(points[name].position)),
  );
  const leadsOn = ([name, leg]) =>
    left.some((other) => other.legs.some((each) => each[0] === name && (each[1] === "toe") !== (leg === "toe")));
  for (let count = Infinity; left.length < count; ) {
    count = left.length;
    left = left.filter((stroke) => stroke.legs.every(leadsOn));
  }
  return left.length ? left : strokes;
}

function showPoint(group, point) {
  const undetected = point.position === "undetected" && !point.moving;
  const sign = point.trailed ? "!" : undetected ? "?" : point.moving ? "↔" : "";
  setClasses(group, {
    "in-plus": point.position === "plus",
    "in-minus": point.position === "minus",
    moving: point.moving,
    faulty: undetected || point.trailed,
    blocked: point.blocked,
    locked: point.locked,
    dummy: point.dummy,
  });
  setText(group.querySelector(".sign"), sign);
}

// A stop aspect lights the lamp by the mast and a proceed aspect the far one; a bar repeats the colour.
function showSignal(group, signal, lit) {
  const striped = signal.stripe && signal.aspect.startsWith("two-yellows");
  setClasses(group, { waiting: signal.waiting, dark: !lit.length, blocked: signal.blocked, striped });
  if (group.dataset.aspect === signal.aspect) return;
  group.dataset.aspect = signal.aspect;
  const isStop = ["red", "blue"].includes(lit[0]?.[0]);
  const shown = isStop ? lit : [lit[1], lit[0]];
  group.querySelectorAll(".lamp").forEach((lamp, index) => {
    const [colour, flashing] = shown[index] ?? [];
    lamp.dataset.colour = colour ?? "";
    setClasses(lamp, { flashing });
    const centre = `M${lamp.getAttribute("cx")} ${lamp.getAttribute("cy")}`;
    lamp.nextSibling.setAttribute("d", centre + (LAMP_BARS[colour] ?? ""));
  });
}
