// Each kind of object: its state in words, and the lines that work it.
// An order is a button's words and its line. A row has a title and orders.

import { line } from "./journal.js";
import { lineRows } from "./lines.js";
import { channelsOf } from "./stations.js";
import { words } from "./words.js";

const LIES = ["plus", "minus"];

const blocking = (kind, name, { blocked }) =>
  blocked ? [words.unblock, line`unblock ${kind} ${name}`] : [words.block, line`block ${kind} ${name}`];

const dummyOrders = (kind, name, { dummy }, entries) =>
  (dummy ? [...entries, "off"] : ["on"]).map((state) => [words.dummyOrders[state], line`dummy ${kind} ${name} ${state}`]);

const responsible = (...orders) => ({ title: words.responsible, orders });

// What is not freshly measured is absent, and is left unsaid.
function detected({ method, frequency_hz, feed, level, foreign, ballast_ohm_km, location, distance_m, axles, disturbed }) {
  const facts = [
    words.methods[method](frequency_hz),
    Number.isFinite(level) && words.level(level),
    ballast_ohm_km && words.ballast(ballast_ohm_km),
    foreign && words.foreign,
    Number.isFinite(axles) && words.axles(axles),
    disturbed && words.disturbed,
  ];
  return [facts.filter(Boolean).join(" · "), location && words.locations[location](Math.round(distance_m), feed)];
}

export const DESCRIBE = {
  signal(name, view, { routes }) {
    const signal = view.signals[name];
    const closed = ["red", "blue"].includes(signal.commanded);
    const mayCall = closed && routes.byId.get(signal.route)?.kind === "train";
    return {
      state: [
        words.aspects[signal.aspect] ?? signal.aspect,
        signal.stripe && words.stripe,
        signal.calling_s !== null && words.endsIn(signal.calling_s),
        signal.blocked && words.blocked,
        signal.route && words.routeSet(signal.route),
        signal.waiting && words.waiting,
        signal.full_lock && words.fullLock,
        signal.cancel_s !== null && words.releasesIn(signal.cancel_s),
      ],
      rows: [
        {
          orders: [
            signal.route && [words.cancel, line`cancel ${name}`],
            signal.route && closed && [words.open, line`open ${name}`],
            blocking("signal", name, signal),
          ],
        },
        responsible(mayCall && [words.setAs.call, line`call ${name}`]),
      ],
    };
  },

  point(name, view, { station }) {
    const point = view.points[name];
    const isOccupied = station.points[name].sections.some((each) => view.sections[each].occupied);
    const throws = LIES.map((lie) =>
      point.local ? [words.throwLocal[lie], line`throw ${name} ${lie} local`] : [words.throw[lie], line`throw ${name} ${lie}`],
    );
    const forced = LIES.map((lie) => isOccupied && [words.forceThrow[lie], line`force throw ${name} ${lie}`]);
    return {
      dummy: point.dummy,
      state: [
        point.moving ? words.moving : words.positions[point.position],
        point.locked && words.locked,
        point.blocked && words.blocked,
        point.local && words.local,
        point.trailed && words.trailed,
        point.throw_failed && words.throwFailed,
      ],
      rows: [
        {
          orders: [
            ...throws,
            blocking("point", name, point),
            point.local ? [words.take, line`take point ${name}`] : [words.give, line`give point ${name}`],
            (point.trailed || point.throw_failed) && [words.acknowledge, line`acknowledge point ${name}`],
          ],
        },
        responsible(...forced, ...dummyOrders("point", name, point, LIES)),
      ],
    };
  },

  section(name, view, { station }) {
    const section = view.sections[name];
    const { kind, counts_axles } = station.sections[name];
    const inStation = kind !== "block";
    const ofRoute = Object.keys(view.sections).filter((each) => section.route && view.sections[each].route === section.route);
    const lock = section.route ? words.inRoute(section.route) : section.lock === "cold" ? words.coldLocked : words.locked;
    const shunted = view.simulation?.shunted.includes(name);
    const fence = section.fenced ? [words.unfence, line`unfence ${name}`] : [words.fence, line`fence ${name}`];
    return {
      dummy: section.dummy,
      state: [
        section.reported ? (section.occupied ? words.occupied : words.clear) : words.unreported,
        section.locked && lock,
        section.blocked && words.blocked,
        section.fenced && words.fenced,
        section.release_s !== null && words.releasesIn(section.release_s),
      ],
      details: [...detected(section.detection), ...view.codes.filter((code) => code.section === name).map(words.code)],
      rows: [
        { orders: [inStation && blocking("section", name, section), kind === "track" && fence] },
        ...lineRows(name, view, station),
        responsible(
          section.locked && [words.release, line`release ${name}`],
          ofRoute.length > 1 && [words.releaseRoute, line`release ${ofRoute}`],
          counts_axles && [words.reset, line`reset ${name}`],
          ...(inStation ? dummyOrders("section", name, section, ["clear"]) : []),
        ),
      ],
      simulated: [shunted ? [words.unoccupy, line`clear ${name}`] : [words.occupy, line`occupy ${name}`]],
    };
  },

  station(name, view) {
    const { lamps, counters } = view.stations[name];
    const supply = ([each, label]) => [label, line`lamps ${each} at ${name}`, each === lamps];
    return {
      state: channelsOf(view, name).map(({ letter, state }) => `${letter} ${words.channelState(state)}`),
      rows: [{ title: words.lamps, orders: Object.entries(words.supplies).map(supply) }],
      counters: Object.entries(words.counters).map(([verb, label]) => [label, counters[verb] ?? 0]),
    };
  },

  channel(service, view, { station }) {
    const channel = channelsOf(view, view.channels[service].station).find((each) => each.service === service);
    return {
      name: station.stations.length > 1 ? `${channel.letter}, ${channel.station}` : channel.letter,
      state: [words.channelState(channel.state), channel.proposer && words.proposer],
      // The simulator's faults reach the channels of the first station alone.
      failsAs: channel.station === station.stations[0].name ? channel.letter : null,
    };
  },
};
