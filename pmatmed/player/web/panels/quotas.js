// A bar for each limit of the matroid, showing how much of it is used. Nested limits form a tree.
import { h } from "../dom.js";

/** @import { Quota, Scene } from "pmatmed/contract" */

/** Deeper limits are indented no further, or their names would have no room. */
const MAX_INDENT = 6;

/**
 * The tree's lines to the left of row `at`, from the outermost limit inwards.
 * @param {Quota[]} quotas @param {number} at
 */
function branches(quotas, at) {
  const { depth } = quotas[at];
  const lines = Array.from({ length: depth }, (_, outer) => {
    const next = quotas.slice(at + 1).find((later) => later.depth <= outer + 1);
    const goesOn = next?.depth === outer + 1;
    return h(`span.branch${outer + 1 === depth ? ".turns" : ""}${goesOn ? ".goes-on" : ""}`);
  });
  return lines.slice(-MAX_INDENT);
}

/** @param {Scene} scene @param {number} step */
export function quotaBars(scene, step) {
  /** @param {Quota} quota @param {number} at */
  const row = ({ name, colour, capacity, depth, used, words }, at) => {
    const share = capacity ? used[step] / capacity : 0;
    const letter = scene.groups.find((group) => group.name === name)?.letter;
    const label = h("bdi.label", {}, name, letter && letter !== name && h("sup", {}, letter));
    const bar = h(
      "span.bar",
      {},
      h("span", { style: `width:${100 * share}%;background:${colour ?? "var(--pm-grey)"}` }),
    );
    return h(
      ".quota",
      { role: "listitem", "aria-level": depth + 1 },
      h("span.quota-name", {}, branches(scene.quotas, at), label),
      bar,
      h("span", {}, words[step]),
    );
  };
  return h(
    ".quotas",
    { role: "list", "aria-label": "Open facilities against each limit" },
    scene.quotas.map(row),
  );
}
