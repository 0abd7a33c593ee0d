// The chosen object: its state in words, and what can be done to it.

import { button, byId, fill, html, setText, svg } from "./dom.js";
import { line } from "./journal.js";
import { DESCRIBE } from "./objects.js";
import { words } from "./words.js";

export class Inspector {
  constructor({ station, routes, send, preview, setVerb }) {
    Object.assign(this, { station, routes, send, preview, setVerb });
    this.heading = html("h2", { class: "chosen" });
    this.warning = html("p", { id: "warning" });
    this.state = html("p", { id: "state" });
    this.details = html("p", { id: "details", class: "title" });
    this.actions = html("div");
  }

  // `choices` are the routes that could be set from the chosen signal, and `verb` is how.
  show(chosen, choices, verb, view, isStale) {
    fill(byId("inspector"), chosen, () =>
      chosen ? [this.heading, this.warning, this.state, this.actions, this.details] : legend(),
    );
    if (!chosen) return;
    const described = DESCRIBE[chosen.kind](chosen.name, view, this);
    const { name = chosen.name, failsAs = name, dummy, state, details = [], rows = [], simulated = [], counters } = described;
    const join = (facts) => facts.filter(Boolean).join(" · ");
    setText(this.heading, words.object(chosen.kind, name));
    setText(this.warning, join([isStale && words.staleObject, dummy && words.onDummy(dummy)]));
    this.warning.className = isStale ? "unheard" : "on-dummy";
    setText(this.state, join(state));
    setText(this.details, details.filter(Boolean).join("\n"));
    const simulating = Boolean(view.simulation && failsAs && this.station.faults[chosen.kind]);
    const setAs = ([each, label]) => button(label, () => this.setVerb(each), { "aria-pressed": each === verb });
    const routeButtons = (main) => choices.filter((route) => route.main === main).map((route) => this.routeButton(route, verb));
    fill(this.actions, [chosen, rows, simulated, counters, simulating, verb, choices.map((route) => route.id)], () => [
      choices[0]?.kind === "train" && row("", Object.entries(words.setAs).map(setAs)),
      row(words.routesTo, routeButtons(true)),
      row(words.variants, routeButtons(false)),
      rows.map(({ title, heading, orders = [] }) =>
        heading ? html("p", { class: "row" }, title) : row(title, this.buttons(orders)),
      ),
      counters && counted(counters),
      simulating && row(words.simulate, [...this.buttons(simulated), this.faults(chosen.kind, failsAs)]),
    ]);
  }

  buttons(orders) {
    return orders
      .filter(Boolean)
      .map(([label, order, pressed]) =>
        button(label, () => this.send(order), pressed === undefined ? {} : { "aria-pressed": pressed }),
      );
  }

  routeButton(route, verb) {
    const via = this.routes.via(route).join(" ");
    const [show, hide] = [() => this.preview(route), () => this.preview(null)];
    const hover = { onpointerenter: show, onfocus: show, onpointerleave: hide, onblur: hide };
    return button(via ? words.variant(route.to, via) : route.to, () => this.send(this.routes.line(route, verb)), hover);
  }

  faults(kind, name) {
    const onchange = ({ target }) => {
      this.send(line`fail ${kind} ${name} ${target.value}`);
      target.value = "";
    };
    const options = this.station.faults[kind].map((value) => html("option", { value }, words.fault(value)));
    return html("select", { onchange, "aria-label": words.fail }, html("option", { value: "" }, words.fail), options);
  }
}

const row = (title, children) =>
  children.length > 0 && html("div", { class: "row" }, title && html("span", { class: "title" }, title), children);

const counted = (counters) =>
  html(
    "ul",
    { id: "counters", "aria-label": words.countersTitle },
    counters.map(([label, count]) => html("li", {}, html("span", { class: "title" }, label), ` ${count}`)),
  );

function legend() {
  const key = ([look, text]) =>
    html("li", {}, svg("svg", { width: 36, height: 14 }, svg("path", { class: `rail ${look}`, d: "M0 7H36" })), text);
  return [
    html("h2", {}, words.legend),
    html("ul", { id: "legend" }, Object.entries(words.legendKeys).map(key)),
    html("p", { class: "title" }, words.legendHint),
  ];
}
