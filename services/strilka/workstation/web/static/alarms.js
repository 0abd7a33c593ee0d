// What needs the operator's eye: alarms, and every object that is on a dummy.

import { button, byId, fill, html } from "./dom.js";
import { line } from "./journal.js";
import { words } from "./words.js";

export function showAlarms(view, stations, send) {
  const findings = view.simulation?.findings ?? [];
  const isCold = (name) => view.sections[name].lock === "cold" && view.sections[name].release_s === null;
  const coldOf = ({ kind, station }) =>
    kind === "cold-start" ? stations.find(({ name }) => name === station).section.filter(isCold) : [];
  const remedy = (alarm) => {
    const cold = coldOf(alarm);
    if (cold.length) return button(words.releaseAll, () => send(line`release ${cold}`));
    return alarm.kind === "trailed" && button(words.acknowledge, () => send(line`acknowledge point ${alarm.object}`));
  };
  const dummies = ["point", "section"].flatMap((kind) =>
    Object.entries(view[`${kind}s`])
      .filter(([, { dummy }]) => dummy)
      .map(([name, { dummy }]) => `${words.object(kind, name)}: ${words.onDummy(dummy)}`),
  );
  const item = (text, action) => html("li", { class: "alarm" }, html("span", {}, `▲ ${text}`), action);
  fill(byId("alarms"), [view.alarms, findings, dummies, view.alarms.map(coldOf)], () => [
    dummies.map((text) => html("li", { class: "on-dummy" }, text)),
    view.alarms.map((alarm) => item(alarm.text, remedy(alarm))),
    findings.toReversed().map((finding) => item(words.finding(finding))),
    !view.alarms.length && !findings.length && !dummies.length && html("li", { class: "title" }, words.noAlarms),
  ]);
}
