// The cab page: what one train's onboard unit shows, and that train's controls.

import { Controls } from "./cab-controls.js";
import { drawCurve } from "./cab-curve.js";
import { words } from "./cab-words.js";
import { byId, fill, html, setClasses, setText } from "./dom.js";
import { watch } from "./feed.js";
import { cabAddress } from "./trains.js";

const REFUSAL_MS = 5000;
const OVER_KMH = 1;
const SIGHT_M = 1000;

for (const node of document.querySelectorAll("[data-word]")) node.textContent = words[node.dataset.word];
for (const node of document.querySelectorAll("[data-title]")) node.ariaLabel = words[node.dataset.title];
byId("columns").append(...words.columns.map((text) => html("th", {}, text)));
byId("lights").append(
  ...Object.entries(words.lights).map(([light, text]) => html("li", { "data-light": light }, html("i"), text)),
);

const id = new URLSearchParams(location.search).get("train");
let greeting = null;
let refusal = { text: "", until: 0 };
let whistle = null;

const controls = new Controls(id, (outcome) => {
  if (!outcome.ok) refusal = { text: outcome.text, until: performance.now() + REFUSAL_MS };
});
document.title = `${words.title(id)} · Strilka`;
setText(byId("name"), words.title(id));
setText(byId("message"), words.connecting);

// A browser lets a page make sound only after its user has touched it.
function sound(isOn) {
  if (isOn && !whistle && navigator.userActivation?.hasBeenActive) {
    whistle = new AudioContext();
    const tone = new OscillatorNode(whistle, { frequency: 1400 });
    tone.connect(new GainNode(whistle, { gain: 0.05 })).connect(whistle.destination);
    tone.start();
  } else if (!isOn && whistle) {
    whistle.close();
    whistle = null;
  }
}

// The one thing that the driver most needs to know, and how grave it is.
function message(view, train, cab, names) {
  if (!view) return ["stale", words.silent];
  if (id === null) return ["calm", names.length ? words.choose : words.noTrains];
  if (!cab && !train && view.simulation) return ["calm", words.noTrain(id)];
  if (!cab && train?.fitted !== false) return ["stale", words.unitSilent];
  if (performance.now() < refusal.until) return ["warning", `✕ ${refusal.text}`];
  if (!cab) return ["warning", words.unfitted];
  if (cab.brake) {
    const next = cab.speed_kmh ? words.untilStand : cab.lamp ? words.release : words.offers[cab.offer];
    return ["grave", `${words.braked(cab.brake.text)} ${next ?? ""}`];
  }
  if (cab.lamp) return [cab.whistle ? "grave" : "warning", words.answer(cab.upper_handle)];
  if (cab.speed_kmh > cab.permitted_kmh + OVER_KMH) return ["warning", words.tooFast];
  return ["calm", words.offers[cab.offer] ?? ""];
}

function figure(name, value, unit) {
  fill(byId(name), [value, unit], () => [value ?? words.unknown, value && unit && html("small", {}, ` ${unit}`)]);
}

function showCab(cab, train) {
  for (const each of byId("lights").children) each.ariaCurrent = each.dataset.light === cab?.light;
  const speed_kmh = cab?.speed_kmh ?? (train?.fitted === false ? train.speed_kmh : undefined);
  figure("speed", speed_kmh?.toFixed(0), words.kmh);
  figure("permitted", cab?.permitted_kmh.toFixed(0), words.kmh);
  figure("next", cab && (cab.next ? words.ahead(cab.next) : words.nothing));
  figure("error", cab && (cab.error_m === null ? words.lost : words.error(cab.error_m)), cab?.error_m !== null && words.metres);
  setClasses(byId("speed"), { over: cab && cab.speed_kmh > cab.permitted_kmh + OVER_KMH });
  for (const [name, isOn] of Object.entries({ lamp: cab?.lamp, whistle: cab?.whistle, valve: cab?.brake })) {
    setText(byId(name), cab ? words[name](isOn) : words.unknown);
    setClasses(byId(name), { on: isOn });
  }
  byId("moving-block").hidden = !cab?.moving_block;
  setClasses(byId("lower"), { asked: cab?.lamp && !cab.upper_handle });
  setClasses(byId("upper"), { asked: cab?.lamp });
  drawCurve(byId("curve"), cab);
  sound(cab?.whistle && byId("sound").checked);
}

function showTerminals(terminals) {
  const cells = (row) => [
    row.terminal, row.train, row.protocol, row.time?.replace(/[TZ]/g, " "), row.lat, row.lon,
    row.speed_kmh, row.course_deg, words.reports(row), words.terminalState(row),
  ];
  const shown = terminals.filter((row) => id === null || row.train === id).map(cells);
  byId("telemetry").hidden = !shown.length;
  fill(byId("terminals"), shown, () =>
    shown.map((row) => html("tr", {}, row.map((cell) => html("td", {}, `${cell ?? words.unknown}`)))),
  );
}

// With no view, nothing old is left on show: an old green would be worse than none.
function show(view) {
  const trains = view?.simulation?.trains ?? [];
  const train = trains.find((each) => each.id === id);
  const cab = view && id !== null && Object.hasOwn(view.cabs, id) ? view.cabs[id] : undefined;
  const names = [...new Set([...trains.map((each) => each.id), ...Object.keys(view?.cabs ?? {})])];
  const [gravity, text] = message(view, train, cab, names);
  setText(byId("message"), text);
  byId("message").className = gravity;
  setClasses(document.body, { stale: gravity === "stale" });
  setText(byId("crew"), train ? words.crew(train) : "");
  fill(byId("fleet"), names, () =>
    names.map((name) => html("a", { href: cabAddress(name), "aria-current": name === id }, name)),
  );
  byId("console").hidden = id === null;
  showCab(cab, train);
  // No code tells of a white or a calling-on aspect, so the driver needs the simulated lamps too.
  const isInSight = train && cab?.next?.kind.endsWith("signal") && cab.next.distance_m <= SIGHT_M;
  setText(byId("seen"), isInSight ? words.seen(view.signals[cab.next.name]) : "");
  controls.show(train, greeting?.owner);
  showTerminals(view?.terminals ?? []);
}

watch({
  onGreeting(heard) {
    greeting = heard;
    setText(byId("who"), heard.owner ? words.owner : words.viewOnly);
    byId("view-only").hidden = heard.owner;
    setText(byId("banner"), heard.banner);
    byId("banner").hidden = !heard.banner;
  },
  onView: show,
});
