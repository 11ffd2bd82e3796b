// The radius bound for one client: its hops end to end, below the length that the proof allows each.
import { h } from "../dom.js";
import { caption, formatNumber, footnote, TOLERANCE, scroller } from "./parts.js";
import { rich } from "../text.js";

/** @import { Hops, Scene } from "pmatmed/contract" */
/** @import { Host } from "./inside.js" */

/** @param {number[]} values */
const sum = (values) => values.reduce((total, value) => total + value, 0);

/** @param {number} factor */
const inRadii = (factor) => (factor === 1 ? "r" : `${formatNumber(factor)}r`);

/** @param {Host} player */
export function hopsView(player) {
  const { scene, selected, moment } = player;
  const { hops } = /** @type {NonNullable<Scene["inside"]>} */ (scene.inside);
  if (!hops.clients.length) return h(".inside-view", {}, caption(hops.text));
  const client = selected?.kind === "clients" ? selected.point : player.route[player.position].follow;
  const wanted = client === undefined ? 0 : hops.clients.indexOf(client);
  const place = Math.max(0, wanted);
  const choice = h(
    "select",
    {
      "data-key": "client",
      /** @param {{target: HTMLSelectElement}} event */
      onchange({ target }) {
        const point = hops.clients[target.selectedIndex];
        player.select({ kind: "clients", id: scene.clients.id[point], point });
      },
    },
    hops.clients.map((each, at) => h("option", { selected: at === place }, scene.clients.id[each])),
  );
  const radius = scene.clients.radius[hops.clients[place]] ?? 1;
  return h(
    ".inside-view",
    {},
    caption(hops.text),
    h(
      ".hops-choice",
      {},
      h("label", {}, "Client ", choice),
      h("span", {}, `r = ${formatNumber(radius, 4)} ${scene.unit}`),
      wanted < 0 && h("span.quiet", {}, "The selected client is not in the list."),
    ),
    scroller("The hops", hopsChart(scene, hops, place, radius, moment.known)),
    footnote(hops.note),
  );
}

/** @param {Scene} scene @param {Hops} hops @param {number} place @param {number} radius
 * @param {number} known The last step whose outcome is shown. */
function hopsChart(scene, hops, place, radius, known) {
  const way = hops.ways[hops.way[place]];
  const client = hops.clients[place];
  const centre = h("bdi.name", {}, scene.clients.id[way.centre]);
  const actual = [
    { to: client === way.centre ? "It is a centre itself" : ["→ ", centre], length: hops.first[place] },
    ...way.hops.map(([to, length]) => ({ to: rich(`→ ${to}`), length })),
  ];
  const legs = hops.allowances[way.allowances]
    .map((allowance, at) => {
      const { to, length } = actual[at] ?? { to: "Not needed", length: 0 };
      return { ...allowance, to, length: length ?? Infinity, allowed: sum(allowance.parts) };
    })
    .filter(({ since }) => since <= known);
  const total = sum(legs.map(({ length }) => length));
  const span = Math.max(hops.guarantee, Number.isFinite(total) ? total / radius : 0);

  /** @param {number} factor */
  const width = (factor) => `width:${Math.min(100, (100 * factor) / span)}%`;
  /** @param {number} length */
  const formatLength = (length) => {
    if (!Number.isFinite(length)) return "no route";
    const inUnits = `${formatNumber(length)} ${scene.unit}`.trim();
    return length ? `${inUnits} ≈ ${formatNumber(length / radius)}r` : inUnits;
  };
  /** @param {string} name @param {string} words @param {unknown} bars */
  const track = (name, words, bars) => [
    h(".track-name", {}, name, " ", h("strong", {}, words)),
    h(".track", { "aria-hidden": "true" }, bars),
  ];
  const allowedBars = legs.map(({ parts, allowed }, at) =>
    h(
      `.allowance.hop-${at}`,
      { style: width(allowed) },
      parts.map((part) => h("span", { style: `flex:${part}` }, part / span > 0.03 && inRadii(part))),
    ),
  );
  const actualBars = legs.map(
    ({ length }, at) =>
      length > 0 && length < Infinity && h(`.taken.hop-${at}`, { style: width(length / radius) }),
  );
  const trip = hops.trip[place] ?? Infinity;
  const sums = legs.map((leg) => inRadii(leg.allowed));
  const whole = inRadii(sum(legs.map((leg) => leg.allowed)));
  const allowedText = sums.length > 1 ? `${sums.join(" + ")} = ${whole}` : sums.join();

  return h(
    ".hops",
    { style: `--radii:${span}` },
    track("The proof allows", allowedText, allowedBars),
    track("This client's hops", formatLength(total), actualBars),
    known >= hops.tripSince &&
      track(
        "Its real trip, to the nearest open facility",
        formatLength(trip),
        trip < Infinity && h(".taken.real", { style: width(trip / radius) }),
      ),
    h(
      "ol.rungs",
      {},
      legs.map(({ name, why, to, length, allowed }, at) =>
        h(
          `li.hop-${at}`,
          {},
          h("span.rung-allowance", {}, inRadii(allowed)),
          h("p", {}, h("strong", {}, `${name}. `), rich(why)),
          h(
            `p.rung-taken${length > allowed * radius * (1 + TOLERANCE) ? ".rung-over" : ""}`,
            {},
            h("span", {}, to),
            length > 0 && h("span", {}, formatLength(length)),
          ),
        ),
      ),
    ),
  );
}
