// What needs the operator's eye: alarms, the channels, and a responsible command's second step.

import { button, byId, fill, html, setText } from "./dom.js";
import { channelLetter } from "./inspector.js";
import { line } from "./journal.js";
import { words } from "./words.js";

export function showAlarms(view, send) {
  const findings = view.simulation?.findings ?? [];
  const cold = Object.keys(view.sections).filter(
    (name) => view.sections[name].lock === "cold" && view.sections[name].release_s === null,
  );
  const remedy = (alarm) => {
    if (alarm.kind === "cold-start" && cold.length) {
      return button(words.releaseAll, () => send(line`release ${cold}`));
    }
    return alarm.kind === "trailed" && button(words.acknowledge, () => send(line`acknowledge point ${alarm.object}`));
  };
  const item = (text, action) => html("li", { class: "alarm" }, html("span", {}, `▲ ${text}`), action);
  fill(byId("alarms"), [view.alarms, findings, cold], () => [
    view.alarms.map((alarm) => item(alarm.text, remedy(alarm))),
    findings.toReversed().map((finding) => item(words.finding(finding))),
    !view.alarms.length && !findings.length && html("li", { class: "title" }, words.noAlarms),
  ]);
}

export function showChannels(view, isHeard, choose) {
  const states = Object.entries(view.channels).map(([service, { state }]) => [
    channelLetter(service),
    isHeard ? state : "unknown",
  ]);
  fill(byId("channels"), states, () =>
    states.map(([name, state]) => {
      const look = { class: state === "voting" ? "sound" : "unsound", title: words.object("channel", name) };
      return html("li", {}, button(words.channel(name, state), () => choose({ kind: "channel", name }), look));
    }),
  );
}

export function showResponsible({ prepared }, send) {
  const strip = byId("responsible");
  strip.hidden = !prepared;
  if (!prepared) return;
  fill(strip, [prepared.objects, prepared.operator], () => [
    html("span", {}, words.prepared(prepared)),
    button(words.confirm, () => send("confirm"), { class: "chief" }),
    html("span"),
  ]);
  strip.querySelector("button").disabled = !prepared.ripe;
  setText(strip.lastChild, prepared.left_s === null ? "" : words.lapsesIn(prepared.left_s));
}
