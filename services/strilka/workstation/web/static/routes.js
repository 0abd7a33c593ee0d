// The route table, as an operator picks from it.

import { line } from "./journal.js";

export class Routes {
  constructor(routes) {
    this.byId = new Map(routes.map((route) => [route.id, route]));
    this.byStart = new Map();
    const byName = new Intl.Collator(undefined, { numeric: true }).compare;
    for (const route of routes.toSorted((one, other) => other.main - one.main || byName(one.to, other.to))) {
      if (!this.byStart.has(route.from)) this.byStart.set(route.from, []);
      this.byStart.get(route.from).push(route);
    }
  }

  // Main routes first. A signal that starts only one kind of route gives those in either mode.
  from(signal, mode) {
    const all = this.byStart.get(signal) ?? [];
    const ofMode = all.filter((route) => route.kind === mode);
    return ofMode.length ? ofMode : all;
  }

  // The settings of points that tell a route from the first between the same ends.
  via(route) {
    const rivals = this.from(route.from, route.kind).filter((each) => each.to === route.to);
    if (rivals[0] === route) return [];
    const has = (rival, [name, lie]) => rival.points.some((each) => each[0] === name && each[1] === lie);
    const telling = route.points.filter((point) => !rivals.every((rival) => has(rival, point)));
    return telling.map(([name, lie]) => lie + name);
  }

  // `verb` is how a train route is set: route, lock or call.
  line(route, verb = "route") {
    const via = this.via(route);
    const ends = line`${route.kind === "train" ? verb : "shunt"} ${route.from} ${route.to}`;
    return via.length ? ends + line` via ${via}` : ends;
  }
}

export const endsAt = (route, { kind, name }) =>
  (kind === "section" && route.to === name) || (kind === "signal" && route.end_signal === name);
