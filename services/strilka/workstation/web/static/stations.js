// The stations at the top of the page, each with the health of its three channels.

import { button, byId, fill, html } from "./dom.js";
import { words } from "./words.js";

export const channelsOf = (view, station) =>
  Object.entries(view.channels)
    .filter(([, channel]) => channel.station === station)
    .map(([service, channel]) => ({ ...channel, service, letter: service.at(-1).toUpperCase() }));

export function showStations(view, stations, isHeard, choose) {
  const facts = stations.map(({ name }) => ({
    name,
    stale: !isHeard || view.stations[name].stale,
    lamps: view.stations[name].lamps,
    channels: channelsOf(view, name).map(({ service, letter, state }) => [service, letter, isHeard ? state : "unknown"]),
  }));
  const channel = ([service, letter, state]) => {
    const title = `${words.object("channel", letter)}: ${words.channelState(state)}`;
    const look = { class: state === "voting" ? "sound" : "unsound", title, "aria-label": title };
    return button(letter, () => choose({ kind: "channel", name: service }), look);
  };
  fill(byId("stations"), facts, () =>
    facts.map(({ name, stale, lamps, channels }) =>
      html(
        "li",
        { class: stale ? "unheard" : "" },
        button(stations.length > 1 ? name : words.station, () => choose({ kind: "station", name }), { class: "name" }),
        stale ? html("span", {}, words.staleTag) : lamps !== "day" && html("span", {}, words.supplies[lamps]),
        channels.map(channel),
      ),
    ),
  );
}
