// The lines between stations: which way each is set, and what its two ends can do.

import { line as say } from "./journal.js";
import { words } from "./words.js";

// Every end, with what is fixed about it and its state.
export const endsOf = (station, view, name) =>
  station.ends.filter((end) => end.line === name).map((end, index) => ({ ...end, ...view.lines[name].ends[index] }));

// What is out of the ordinary at an end.
export const notesOn = (end) =>
  [
    !end.heard && "unheard",
    end.claiming && "claiming",
    end.forced && "forced",
    end.consented && "consented",
    end.awaits_train && (end.train_has_come ? "come" : "awaited"),
  ].filter(Boolean);

// Rows for the inspector of a section, if it is on a line.
export function lineRows(section, view, station) {
  const [name, line] = Object.entries(view.lines).find(([, each]) => each.sections.includes(section)) ?? [];
  if (!line) return [];
  const ends = endsOf(station, view, name);
  const isOccupied = line.sections.some((each) => view.sections[each].occupied);
  const row = (end) => {
    const at = say`${end.section} at ${end.station}`;
    const mayConsent = line.semi_automatic && !end.awaits_train && !end.consented && !end.sending;
    return {
      title: words.at(end.station),
      orders: [
        !end.sending && !end.awaits_train && [words.turn, `turn ${at}`],
        mayConsent && [words.consent, `consent ${at}`],
        end.awaits_train && [words.arrival, `arrival ${at}`],
        end.awaits_train && [words.forceArrival, `force arrival ${at}`],
        isOccupied && !end.forced && [words.forceTurn, `force turn ${at}`],
      ],
    };
  };
  const notes = ends.flatMap((end) => notesOn(end).map((note) => `${end.station} ${words.endNotes[note][1]}`));
  return [{ title: [words.line(name, line), ...notes].join(" · "), heading: true }, ...ends.map(row)];
}
