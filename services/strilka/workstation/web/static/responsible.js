// The second step of a responsible command. Each station may have one waiting.

import { button, byId, fill, html, setText } from "./dom.js";
import { line } from "./journal.js";
import { words } from "./words.js";

const OPERATOR = "owner";

export const waiting = (view) =>
  Object.values(view.stations).flatMap(({ prepared, stale }) => (prepared && !stale ? [prepared] : []));

// The objects on the drawing that a prepared command is for.
export function objectsOf({ verb, objects }, station, routes) {
  const [first, second] = objects;
  if (verb === "dummy") return [{ kind: first, name: second }];
  if (verb === "auxiliary_throw") return [{ kind: "point", name: first }];
  if (verb === "calling_on") return [{ kind: "signal", name: routes.byId.get(first)?.from }];
  const end = ["auxiliary_turn", "artificial_arrival"].includes(verb) && station.ends.find(({ name }) => name === first);
  return (end ? [end.section] : objects).map((name) => ({ kind: "section", name }));
}

export function showResponsible(view, station, send) {
  const list = byId("responsible");
  const all = waiting(view);
  const describe = ({ verb, objects, operator, station: place }) => {
    const end = station.ends.find(({ name }) => name === objects[0]);
    const what = words.duties[verb]?.(objects, end?.line) ?? `${verb} ${objects.join(" ")}`;
    return words.prepared(station.stations.length > 1 && place, what, operator);
  };
  const texts = all.map(describe);
  fill(list, texts, () =>
    texts.map((text, index) => {
      const confirm = () => send(line`confirm at ${all[index].station}`);
      return html("li", {}, html("span", {}, text), button(words.confirm, confirm, { class: "chief" }), html("span"));
    }),
  );
  all.forEach((prepared, index) => {
    const [, confirm, note] = list.children[index].children;
    confirm.disabled = !prepared.ripe || prepared.operator !== OPERATOR;
    setText(note, prepared.left_s === null ? "" : words.lapsesIn(prepared.left_s));
  });
}
