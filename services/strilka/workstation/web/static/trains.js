// Simulated trains: on the drawing, in a list, and the form that starts one.

import { button, byId, fill, html, setText, svg } from "./dom.js";
import { line } from "./journal.js";
import { words } from "./words.js";

export const cabAddress = (id) => `/cab?train=${encodeURIComponent(id)}`;

export class Trains {
  constructor(panel, starts, send) {
    this.send = send;
    this.layer = svg("g", { class: "trains" });
    panel.overlay.before(this.layer);
    this.places = placesOfPieces(panel.strokes);
    this.used = new Set();
    const choice = byId("train-start");
    const suggest = () => {
      byId("train-length").value = starts[choice.value].length_m;
      // A person needs time to reach the controls, and so starts from a stand.
      byId("train-speed").value = byId("train-driver").value === "person" ? 0 : starts[choice.value].speed_kmh;
    };
    choice.append(...starts.map((start, value) => html("option", { value }, words.start(start))));
    byId("train-driver").append(...Object.entries(words.drivers).map(([value, text]) => html("option", { value }, text)));
    choice.addEventListener("change", suggest);
    byId("train-driver").addEventListener("change", ({ target }) => {
      if (target.value === "person" || !byId("train-speed").valueAsNumber) suggest();
    });
    byId("new-train").hidden = !starts.length;
    if (starts.length) suggest();
    byId("new-train").addEventListener("submit", (event) => {
      event.preventDefault();
      this.start(starts[choice.value]);
    });
  }

  start({ on, toward, signal }) {
    let id = signal.startsWith("Ч") ? 2002 : 2001;
    while (this.used.has(String(id))) id += 2;
    this.used.add(String(id));
    const [length, speed] = ["train-length", "train-speed"].map((name) => byId(name).value);
    const driver = byId("train-driver").value;
    const crew = { alert: "", unfitted: " driver asleep unfitted" }[driver] ?? ` driver ${driver}`;
    this.send(line`train ${id} on ${on} toward ${toward} length ${length} speed ${speed}` + crew);
    if (driver === "person") open(cabAddress(id));
  }

  show(simulation) {
    byId("simulation").hidden = !simulation;
    const { trains = [], failures = [], shunted = [] } = simulation ?? {};
    const item = (text, ...orders) =>
      html("li", {}, html("span", {}, text), orders.map(([label, order]) => button(label, () => this.send(order))));
    const list = byId("trains");
    fill(list, [trains.map((train) => train.id), failures, shunted], () => [
      trains.map(({ id }) => {
        const row = item("", [words.reverse, line`reverse ${id}`], [words.remove, line`remove ${id}`]);
        row.firstChild.after(html("a", { href: cabAddress(id), target: "_blank" }, words.cab));
        return row;
      }),
      failures.map((each) => item(words.failure(each), [words.repair, line`repair ${each.kind} ${each.object}`])),
      shunted.map((name) => item(words.shunted(name), [words.unoccupy, line`clear ${name}`])),
    ]);
    trains.forEach((train, index) => {
      this.used.add(train.id);
      setText(list.children[index].firstChild, words.train(train));
    });
    this.layer.replaceChildren(...trains.filter((train) => train.stretches.length).map((train) => this.draw(train)));
  }

  // A tag with the train's id, whose point is at the train's head.
  draw({ id, stretches: [{ piece, front_m, rear_m }] }) {
    const place = this.places.get(piece);
    const { x, y } = place.spotAt(front_m);
    const way = front_m >= rear_m === place.forward ? 1 : -1;
    const width = 7.5 * id.length + 8;
    const shape = `M${x} ${y}l${-way * 8} -8h${-way * width}v16h${way * width}z`;
    const label = svg("text", { x: x - way * (7 + width / 2), y: y + 4.3 }, id);
    return svg("g", { "data-train": id }, svg("path", { d: shape }), label);
  }
}

// A piece that a diamond or a hairpin cuts has several strokes, and its trains are shown on the first.
function placesOfPieces(strokes) {
  const places = new Map();
  for (const { rail, pieces } of strokes) {
    const whole = pieces.reduce((sum, [, metres]) => sum + metres, 0);
    let before = 0;
    for (const [piece, metres, forward] of pieces) {
      const start = before;
      const spotAt = (at) =>
        rail.getPointAtLength((rail.getTotalLength() * (start + (forward ? at : metres - at))) / whole);
      if (!places.has(piece)) places.set(piece, { forward, spotAt });
      before += metres;
    }
  }
  return places;
}
