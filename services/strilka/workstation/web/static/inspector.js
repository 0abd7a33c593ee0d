// The chosen object: its state in words, and what can be done to it.

import { button, byId, fill, html, setText, svg } from "./dom.js";
import { line } from "./journal.js";
import { words } from "./words.js";

export class Inspector {
  constructor({ station, routes, send, preview }) {
    Object.assign(this, { station, routes, send, preview });
    this.state = html("p", { id: "state" });
    this.actions = html("div");
  }

  // `choices` are the routes that could be set from the chosen signal.
  show(chosen, choices, view) {
    fill(byId("inspector"), chosen, () =>
      chosen ? [html("h2", { class: "chosen" }, words.object(chosen.kind, chosen.name)), this.state, this.actions] : legend(),
    );
    if (!chosen) return;
    const { state, orders = [], simulated = [] } = DESCRIBE[chosen.kind](chosen.name, view);
    setText(this.state, state.filter(Boolean).join(" · "));
    const simulating = Boolean(view.simulation);
    fill(this.actions, [chosen, orders, simulated, simulating, choices.map((route) => route.id)], () => [
      row("", this.buttons(orders)),
      row(words.routesTo, choices.filter((route) => route.main).map((route) => this.routeButton(route))),
      row(words.variants, choices.filter((route) => !route.main).map((route) => this.routeButton(route))),
      simulating && row(words.simulate, [...this.buttons(simulated), this.faults(chosen)]),
    ]);
  }

  buttons(orders) {
    return orders.filter(Boolean).map(([label, order]) => button(label, () => this.send(order)));
  }

  routeButton(route) {
    const via = this.routes.via(route).join(" ");
    const [show, hide] = [() => this.preview(route), () => this.preview(null)];
    const hover = { onpointerenter: show, onfocus: show, onpointerleave: hide, onblur: hide };
    return button(via ? words.variant(route.to, via) : route.to, () => this.send(this.routes.line(route)), hover);
  }

  faults({ kind, name }) {
    const onchange = ({ target }) => {
      this.send(line`fail ${kind} ${name} ${target.value}`);
      target.value = "";
    };
    const options = this.station.faults[kind].map((value) => html("option", { value }, words.faults[value] ?? value));
    return html("select", { onchange, "aria-label": words.fail }, html("option", { value: "" }, words.fail), options);
  }
}

const row = (title, children) =>
  children.length > 0 && html("div", { class: "row" }, title && html("span", { class: "title" }, title), children);

function legend() {
  const key = ([look, text]) =>
    html("li", {}, svg("svg", { width: 36, height: 14 }, svg("path", { class: `rail ${look}`, d: "M0 7H36" })), text);
  return [
    html("h2", {}, words.legend),
    html("ul", { id: "legend" }, Object.entries(words.legendKeys).map(key)),
    html("p", { class: "title" }, words.legendHint),
  ];
}

export const channelLetter = (service) => service.at(-1).toUpperCase();

const DESCRIBE = {
  signal(name, view) {
    const signal = view.signals[name];
    const closed = ["red", "blue"].includes(signal.commanded);
    return {
      state: [
        words.aspects[signal.aspect] ?? signal.aspect,
        signal.route && words.routeSet(signal.route),
        signal.waiting && words.waiting,
        signal.full_lock && words.fullLock,
        signal.cancel_s !== null && words.releasesIn(signal.cancel_s),
      ],
      orders: signal.route ? [[words.cancel, line`cancel ${name}`], closed && [words.open, line`open ${name}`]] : [],
    };
  },

  point(name, view) {
    const point = view.points[name];
    return {
      state: [
        point.moving ? words.moving : words.positions[point.position],
        point.locked && words.locked,
        point.blocked && words.blocked,
        point.trailed && words.trailed,
        point.throw_failed && words.throwFailed,
      ],
      orders: [
        [words.throwPlus, line`throw ${name} plus`],
        [words.throwMinus, line`throw ${name} minus`],
        point.blocked ? [words.unblock, line`unblock point ${name}`] : [words.block, line`block point ${name}`],
        (point.trailed || point.throw_failed) && [words.acknowledge, line`acknowledge point ${name}`],
      ],
    };
  },

  section(name, view) {
    const section = view.sections[name];
    const ofRoute = Object.keys(view.sections).filter((each) => section.route && view.sections[each].route === section.route);
    const lock = section.route ? words.inRoute(section.route) : section.lock === "cold" ? words.coldLocked : words.locked;
    const shunted = view.simulation?.shunted.includes(name);
    return {
      state: [
        section.reported ? (section.occupied ? words.occupied : words.clear) : words.unreported,
        section.locked && lock,
        section.release_s !== null && words.releasesIn(section.release_s),
      ],
      orders: [
        section.locked && [words.release, line`release ${name}`],
        ofRoute.length > 1 && [words.releaseRoute, line`release ${ofRoute}`],
      ],
      simulated: [shunted ? [words.unoccupy, line`clear ${name}`] : [words.occupy, line`occupy ${name}`]],
    };
  },

  channel(letter, view) {
    const [, channel] = Object.entries(view.channels).find(([service]) => channelLetter(service) === letter);
    return { state: [words.channelStates[channel.state] ?? channel.state, channel.proposer && words.proposer] };
  },
};
