// The permitted speed over the track ahead, with the train's speed against it.

import { words } from "./cab-words.js";
import { svg } from "./dom.js";

const MARGIN = { left: 44, right: 34, top: 26, bottom: 24 };
const SPANS_M = [200, 500, 1000, 2000, 4000, 8000];
const SAMPLES = 160;

// As the unit works it out, for a train that has come `ahead_m` further.
function permittedKmh({ targets, service_m_s2: rate, lag_s }, ahead_m) {
  const towards = ({ distance_m, speed_kmh }) => {
    const left_m = Math.max(0, distance_m - ahead_m);
    const speed = Math.sqrt((rate * lag_s) ** 2 + (speed_kmh / 3.6) ** 2 + 2 * rate * left_m) - rate * lag_s;
    return Math.max(speed_kmh, speed * 3.6);
  };
  return Math.min(...targets.map(towards));
}

export function drawCurve(node, cab) {
  if (!cab?.targets.length) return node.replaceChildren();
  const { width, height } = node.getBoundingClientRect();
  const stop = cab.targets.find((target) => !target.speed_kmh);
  const span_m = SPANS_M.find((each) => each * 0.95 >= (stop?.distance_m ?? 1000)) ?? SPANS_M.at(-1);
  const top = cab.targets.find((target) => target.cause === "top-speed")?.speed_kmh ?? 0;
  const most_kmh = 20 * Math.ceil((Math.max(top, cab.speed_kmh, cab.permitted_kmh) + 5) / 20);
  const x = (metres) => MARGIN.left + ((width - MARGIN.left - MARGIN.right) * Math.max(0, metres)) / span_m;
  const y = (kmh) => height - MARGIN.bottom - ((height - MARGIN.top - MARGIN.bottom) * kmh) / most_kmh;
  const steps = (count, whole) => Array.from({ length: count + 1 }, (_, index) => (index * whole) / count);
  const stroke = (name, d) => svg("path", { class: name, d });
  const label = (name, atX, atY, text) => svg("text", { class: name, x: atX, y: atY }, text);

  const points = steps(SAMPLES, span_m).map((metres) => `${x(metres)} ${y(permittedKmh(cab, metres))}`);
  const ahead = cab.targets.filter(({ distance_m }) => distance_m > 0 && distance_m <= span_m);
  node.replaceChildren(
    ...steps(most_kmh / 20, most_kmh).flatMap((kmh) => [
      stroke("grid", `M${x(0)} ${y(kmh)}H${x(span_m)}`),
      label("speed", x(0) - 12, y(kmh) + 4, `${kmh}`),
    ]),
    ...steps(4, span_m).map((metres) => label("distance", x(metres), height - 5, words.distance(metres))),
    stroke("under", `M${x(0)} ${y(0)}L${points.join("L")}V${y(0)}z`),
    stroke("permitted", `M${points.join("L")}`),
    ...ahead.flatMap((target, index) => {
      const [atX, atY] = [x(target.distance_m), 14 + 16 * index];
      const leftwards = atX > width / 3;
      return [
        stroke(target.speed_kmh ? "target" : "target stop", `M${atX} ${atY - 11}V${y(target.speed_kmh)}`),
        label(leftwards ? "named end" : "named", atX + (leftwards ? -6 : 6), atY, words.target(target)),
      ];
    }),
    stroke("now", `M${x(0)} ${y(cab.speed_kmh)}H${x(span_m)}`),
    stroke("train", `M${x(0) - 8} ${y(cab.speed_kmh) - 9}l20 9l-20 9z`),
  );
}
