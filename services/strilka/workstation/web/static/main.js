// The page: joins the feed, the drawing and the operator's clicks.

import { showAlarms } from "./alarms.js";
import { byId, setClasses, setText } from "./dom.js";
import { watch } from "./feed.js";
import { Inspector } from "./inspector.js";
import { Journal } from "./journal.js";
import { Panel } from "./panel.js";
import { objectsOf, showResponsible, waiting } from "./responsible.js";
import { endsAt, Routes } from "./routes.js";
import { showStations } from "./stations.js";
import { Trains } from "./trains.js";
import { Viewport } from "./viewport.js";
import { words } from "./words.js";

for (const node of document.querySelectorAll("[data-word]")) node.textContent = words[node.dataset.word];
for (const node of document.querySelectorAll("[data-title]")) node.ariaLabel = node.title = words[node.dataset.title];
setText(byId("stale"), words.connecting);

const station = await (await fetch("/page/station.json")).json();
const routes = new Routes(station.routes);
const panel = new Panel(byId("panel"), station, routes);
const journal = new Journal(showOutcome);
const trains = new Trains(panel, station.starts, send);
const inspector = new Inspector({ station, routes, send, setVerb, preview: (route) => panel.preview(route) });
const { width, height } = panel.drawing.viewBox.baseVal;
setClasses(document.body, { tall: width < 2.6 * height });
const viewport = new Viewport(byId("panel"), panel.drawing);

let view = null;
let isHeard = false;
let greeting = null;
let mode = "train";
let verb = "route";
let chosen = null;
let isPicking = false;
let refusal = null;
let hasCommanded = false;

const choices = () => (isPicking ? routes.from(chosen.name, mode) : []);
const routeTo = (object) => object && choices().find((route) => endsAt(route, object));

function choose(object) {
  chosen = object;
  verb = "route";
  isPicking = object?.kind === "signal" && Boolean(greeting?.owner) && !view?.signals[object.name].route;
  refusal = null;
  panel.preview(null);
  show();
}

function goTo(object) {
  if (object.kind === "station" && station.stations.length > 1) viewport.goTo(panel.boxOf(object.name));
  choose(object);
}

function setVerb(each) {
  verb = each;
  show();
}

function send(text) {
  isPicking = false;
  refusal = null;
  panel.preview(null);
  journal.send(text);
  show();
}

function showOutcome(outcome) {
  refusal = outcome.ok ? null : outcome;
  hasCommanded ||= outcome.status === "accepted";
  show();
}

function inTheWay({ kind, object_kind, object, detail }) {
  const route = routes.byId.get(kind === "hostile" ? detail : object_kind === "route" && object);
  return [{ kind: object_kind, name: object }, ...(route ? [{ kind: "signal", name: route.from }] : [])];
}

function show() {
  const unheard = station.stations.filter(({ name }) => !isHeard || view.stations[name].stale);
  const isStale = unheard.length === station.stations.length;
  setClasses(document.body, { stale: isStale });
  if (!view) return;
  setText(byId("stale"), isStale ? (isHeard ? words.stale : words.silent) : "");
  panel.showUnheard(isStale ? [] : unheard);

  const offered = choices();
  const prepared = isHeard ? waiting(view) : [];
  const picking = offered.length > 0 && words.chooseEnd(offered[0].kind === "train" ? verb : "shunt", chosen.name);
  const hint = greeting.owner && !isStale && !hasCommanded && !prepared.length && station.routes.length > 0 && words.firstHint;
  setText(byId("prompt"), refusal?.text || picking || hint || "");
  setClasses(byId("prompt"), { refused: refusal, picking });
  for (const each of ["train", "shunt"]) byId(`mode-${each}`).ariaPressed = mode === each;

  const section = (name) => ({ kind: "section", name });
  panel.mark("chosen", chosen ? [chosen] : []);
  panel.mark("end", offered.flatMap((route) => [section(route.to), { kind: "signal", name: route.end_signal }]));
  panel.mark("in-the-way", refusal?.causes.flatMap(inTheWay) ?? []);
  panel.mark("prepared", prepared.flatMap((each) => objectsOf(each, station, routes)));
  const reports = (own) => (chosen?.kind === "station" ? own.name === chosen.name : own[chosen?.kind]?.includes(chosen.name));
  inspector.show(chosen, offered, verb, view, unheard.some(reports));
  showAlarms(view, station.stations, send);
  showStations(view, station.stations, isHeard, goTo);
  showResponsible(view, station, send);
}

document.title = `${station.name} · Strilka`;
setText(byId("name"), station.name);
setText(byId("banner"), station.banner);
byId("banner").hidden = !station.banner;
byId("line").placeholder = station.routes.length ? words.example(routes.line(station.routes[0])) : words.commandLine;

byId("panel").addEventListener("click", ({ target }) => {
  const object = panel.objectAt(target);
  const route = routeTo(object);
  if (route) send(routes.line(route, verb));
  else choose(object);
});
byId("panel").addEventListener("pointerover", ({ target }) => panel.preview(routeTo(panel.objectAt(target))));
addEventListener("keydown", ({ key }) => key === "Escape" && choose(null));
byId("zoom-in").addEventListener("click", () => viewport.zoom(1.4));
byId("zoom-out").addEventListener("click", () => viewport.zoom(1 / 1.4));
byId("fit").addEventListener("click", () => viewport.fit());
for (const each of ["train", "shunt"]) {
  byId(`mode-${each}`).addEventListener("click", () => {
    mode = each;
    verb = "route";
    show();
  });
}

watch({
  onGreeting(heard) {
    if (heard.plan !== station.plan) {
      location.reload();
      throw new Error("The station has changed.");
    }
    greeting = heard;
    setText(byId("who"), heard.owner ? words.owner : words.viewOnly);
    byId("view-only").hidden = heard.owner;
  },
  onView(heard) {
    isHeard = Boolean(heard);
    if (heard) {
      view = heard;
      panel.show(view);
      trains.show(view.simulation);
    }
    show();
  },
});
