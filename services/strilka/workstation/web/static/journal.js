// Sends lines of the scenario language, and keeps their answers.

import { byId, html } from "./dom.js";
import { words } from "./words.js";

const MOST_ENTRIES = 200;

const quote = (name) => (/^[^\s"#\\]+$/.test(name) ? name : `"${name.replace(/["\\]/g, "\\$&")}"`);

// A template tag that quotes each name, or list of names, put into it.
export const line = (parts, ...names) =>
  String.raw({ raw: parts }, ...names.map((each) => [each].flat().map(String).map(quote).join(" ")));

export async function post(text) {
  try {
    const response = await fetch("/api/v1/line", {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify({ line: text }),
    });
    const answer = await response.json();
    return response.ok ? answer : { ok: false, text: answer.error, causes: [] };
  } catch {
    return { ok: false, text: words.noAnswer, causes: [] };
  }
}

export class Journal {
  constructor(onOutcome) {
    this.onOutcome = onOutcome;
    const input = byId("line");
    const typed = [];
    let place = 0;
    byId("command-line").addEventListener("submit", (event) => {
      event.preventDefault();
      if (!input.value.trim()) return;
      place = typed.push(input.value);
      this.send(input.value);
      input.value = "";
    });
    input.addEventListener("keydown", (event) => {
      const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
      if (!step) return;
      event.preventDefault();
      place = Math.min(Math.max(place + step, 0), typed.length);
      input.value = typed[place] ?? "";
    });
  }

  async send(text) {
    const list = byId("journal");
    const answer = html("span", { class: "answer" }, "…");
    const time = html("time", {}, new Date().toTimeString().slice(0, 8));
    const entry = html("li", {}, time, html("span", {}, html("code", {}, text), " ", answer));
    list.append(entry);
    if (list.children.length > MOST_ENTRIES) list.firstChild.remove();
    list.scrollTop = list.scrollHeight;
    const outcome = await post(text);
    answer.textContent = `${outcome.ok ? "✓" : "✕"} ${outcome.text}`;
    entry.className = outcome.ok ? "done" : "refused";
    list.scrollTop = list.scrollHeight;
    this.onOutcome(outcome);
  }
}
