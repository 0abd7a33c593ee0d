// Shows the station's state on its drawing.

import { setClasses, setText, svg } from "./dom.js";
import { words } from "./words.js";

const KINDS = ["section", "point", "signal"];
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
    this.drawing.prepend(this.previews);
    this.drawing.append(this.overlay);
    for (const group of this.groups.point.values()) {
      const [x, y] = ["cx", "cy"].map((name) => group.querySelector("circle").getAttribute(name));
      group.append(svg("circle", { class: "pivot", cx: x, cy: y, r: 7 }), svg("text", { class: "sign", x, y, dy: 4 }));
    }
    for (const lamp of all(".lamp")) lamp.after(svg("path", { class: "bar" }));
  }

  objectAt(target) {
    const group = target.closest?.(KINDS.map((kind) => `[data-${kind}]`).join());
    const kind = group && KINDS.find((each) => each in group.dataset);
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
    const tags = [];
    for (const [name, group] of this.groups.section) {
      this.showSection(name, view);
      const seconds = view.sections[name].release_s;
      setClasses(group, { releasing: seconds !== null });
      if (seconds !== null) tags.push([this.middleOf(name), seconds]);
    }
    for (const [name, group] of this.groups.point) showPoint(group, view.points[name]);
    for (const [name, group] of this.groups.signal) {
      const signal = view.signals[name];
      showSignal(group, signal, this.station.aspects[signal.aspect]);
      if (signal.cancel_s !== null) {
        const mast = group.querySelector(".mast").getPointAtLength(0);
        const above = group.querySelector(".first").cx.baseVal.value < mast.x;
        tags.push([{ x: mast.x, y: mast.y + (above ? 21 : -9) }, signal.cancel_s]);
      }
    }
    this.overlay.replaceChildren(...tags.map(([at, seconds]) => tag(at, words.seconds(seconds))));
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
    setClasses(this.groups.section.get(name), { locked: section.locked, unreported: !section.reported });
  }

  middleOf(section) {
    const rails = this.strokesOf.get(section).map((stroke) => stroke.rail);
    const rail = rails.reduce((one, other) => (other.getTotalLength() > one.getTotalLength() ? other : one));
    return rail.getPointAtLength(rail.getTotalLength() / 2);
  }
}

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
  });
  setText(group.querySelector(".sign"), sign);
}

// A stop aspect lights the lamp by the mast and a proceed aspect the far one; a bar repeats the colour.
function showSignal(group, signal, lit) {
  setClasses(group, { waiting: signal.waiting, dark: !lit.length });
  if (group.dataset.aspect === signal.aspect) return;
  group.dataset.aspect = signal.aspect;
  const isStop = lit.length === 1 && ["red", "blue"].includes(lit[0][0]);
  const shown = isStop ? [lit[0], undefined] : [lit[1], lit[0]];
  group.querySelectorAll(".lamp").forEach((lamp, index) => {
    const [colour, flashing] = shown[index] ?? [];
    lamp.dataset.colour = colour ?? "";
    setClasses(lamp, { flashing });
    const centre = `M${lamp.getAttribute("cx")} ${lamp.getAttribute("cy")}`;
    lamp.nextSibling.setAttribute("d", centre + (LAMP_BARS[colour] ?? ""));
  });
}

function tag({ x, y }, text) {
  const width = 6.5 * text.length + 6;
  const plate = svg("rect", { x: x - width / 2, y: y - 7.5, width, height: 15, rx: 3 });
  return svg("g", { class: "countdown" }, plate, svg("text", { x, y: y + 4 }, text));
}
