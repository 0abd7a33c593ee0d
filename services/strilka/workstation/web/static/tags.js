// Words and seconds that are written on the drawing, beside the object that they are about.

import { svg } from "./dom.js";
import { endsOf, notesOn } from "./lines.js";
import { words } from "./words.js";

const seconds = (left) => left !== null && [words.seconds(left), "countdown"];
const flag = (object, key) => object[key] && [words.tags[key], key === "dummy" ? "dummy" : "note"];

// Each is an object's kind and name, and its tags: words, and a look.
export function tagsOf(view, station) {
  const ends = Object.keys(view.lines).flatMap((name) => endsOf(station, view, name));
  const ofEnds = (name) =>
    ends
      .filter((end) => end.section === name)
      .flatMap(notesOn)
      .map((note) => [words.endNotes[note][0], note === "unheard" ? "trouble" : "note"]);
  const each = (kind, tags) =>
    Object.entries(view[`${kind}s`]).map(([name, object]) => [kind, name, tags(object, name).filter(Boolean)]);
  return [
    ...each("section", (it, name) => [flag(it, "dummy"), flag(it, "fenced"), seconds(it.release_s), ...ofEnds(name)]),
    ...each("point", (it) => [flag(it, "dummy"), flag(it, "local")]),
    ...each("signal", (it) => [seconds(it.cancel_s), seconds(it.calling_s)]),
  ].filter(([, , tags]) => tags.length);
}

// Side by side, at the first of the spots where they hide no name or signal, or else at the last.
export function drawTags(spots, tags, taken) {
  const widthOf = (text) => (text === text.toUpperCase() ? 8.6 : 5.8) * text.length + 9;
  const half = tags.reduce((sum, [text]) => sum + widthOf(text) + 2, -2) / 2;
  const hides = ({ x, y }, box) =>
    Math.abs(box.x + box.width / 2 - x) < half + box.width / 2 - 3 && Math.abs(box.y + box.height / 2 - y) < 5 + box.height / 2;
  const { x, y } = spots.find((spot) => !taken.some((box) => hides(spot, box))) ?? spots.at(-1);
  let left = x - half;
  return tags.map(([text, look]) => {
    const width = widthOf(text);
    const plate = svg("rect", { x: left, y: y - 7.5, width, height: 15, rx: 3 });
    const label = svg("text", { x: left + width / 2, y: y + 4 }, text);
    left += width + 2;
    return svg("g", { class: `tag ${look}` }, plate, label);
  });
}
