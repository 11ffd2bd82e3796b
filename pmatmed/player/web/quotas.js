// Each limit of the matroid, with a bar for how much of it is used.
import { h } from "./dom.js";

/** @import { Quota, Scene } from "pmatmed/contract" */

/** @param {Scene} scene @param {number} step */
export function quotaBars(scene, step) {
  /** @param {Quota} quota */
  const row = ({ name, colour, capacity, used, words }) => {
    const share = capacity ? Math.min(1, used[step] / capacity) : 0;
    const letter = scene.groups.find((group) => group.name === name)?.letter;
    const bar = h(
      "span.bar",
      {},
      h("span", { style: `width:${100 * share}%;background:${colour ?? "var(--pm-grey)"}` }),
    );
    return [
      h("bdi.label", {}, name, letter && letter !== name && h("sup", {}, letter)),
      bar,
      h("span", {}, `${words[step]} of ${capacity}`),
    ];
  };
  return h(
    ".quotas",
    { role: "group", "aria-label": "Open facilities against each limit" },
    scene.quotas.map(row),
  );
}
