// A bar for each limit of the matroid, showing how much of it is used. Nested limits form a tree.
import { button, h } from "../dom.js";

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

export class QuotaBars {
  /** The kind and name of the limit whose capacity is being edited. */
  #editing = "";

  /** @param {any} player */
  constructor(player) {
    this.player = player;
  }

  /** @param {Scene} scene @param {number} step */
  render(scene, step) {
    return h(
      ".quotas",
      { role: "list", "aria-label": "Open facilities against each limit" },
      scene.quotas.map((_, at) => this.#row(scene, at, step)),
    );
  }

  /** @param {Scene} scene @param {number} at @param {number} step */
  #row(scene, at, step) {
    const quota = scene.quotas[at];
    const { name, kind, depth, capacity, used, words } = quota;
    const letter = scene.groups.find((group) => group.name === name)?.letter;
    const label = h("bdi.label", {}, name, letter && letter !== name && h("sup", {}, letter));
    const { editor, moment } = this.player;
    const editable = kind && editor.enabled && (moment.stop.controls?.includes("edit") ?? true);
    const [key, over] = [`${kind} ${name}`, used[step] > capacity];
    const toggle = () => {
      this.#editing = this.#editing === key ? "" : key;
      this.player.render();
    };
    const title = `Change the capacity of ${name}`;
    const open = editable && this.#editing === key;
    const attributes = { title, "aria-label": title, "aria-expanded": open, "data-key": key };
    return h(
      `.quota${over ? ".bad" : ""}`,
      { role: "listitem", "aria-level": depth + 1 },
      h("span.quota-name", {}, branches(scene.quotas, at), label),
      editable
        ? h("button.quota-edit", { type: "button", onclick: toggle, ...attributes }, bar(quota, step))
        : bar(quota, step),
      h("span.quota-use", {}, over && "✗ ", words[step]),
      open && this.#stepper(quota),
    );
  }

  /** @param {Quota} quota */
  #stepper({ kind, name, capacity }) {
    // Quick clicks count on from the last one, which the server may not have answered yet.
    const sent = this.player.link.pending.findLast(
      (/** @type {any} */ event) => event.type === "capacity" && event.name === name && event.kind === kind,
    );
    const now = sent?.to ?? capacity;
    /** @param {string} sign @param {string} verb @param {number} to */
    const change = (sign, verb, to) =>
      button(sign, () => to >= 0 && this.player.editor.send({ type: "capacity", kind, name, to }), {
        "aria-label": `${verb} the capacity`,
        "aria-disabled": to < 0,
        "data-key": verb,
      });
    const [lower, raise] = [change("−", "Lower", now - 1), change("+", "Raise", now + 1)];
    return h("span.quota-stepper", {}, "At most", lower, h("strong", {}, now), raise, "may open");
  }
}

/**
 * What is over the capacity sticks out in stripes, and a tick marks the minimum.
 * @param {Quota} quota @param {number} step
 */
function bar({ capacity, used, colour, minimum }, step) {
  const span = Math.max(minimum?.span ?? capacity, used[step]) || 1;
  const within = Math.min(capacity, used[step]) / span;
  return h(
    "span.bar",
    {},
    h("span", { style: `width:${100 * within}%;background:${colour ?? "var(--pm-grey)"}` }),
    used[step] > capacity && h("span.excess", { style: `left:${100 * within}%` }),
    minimum && h("span.least", { style: `left:calc(${(100 * minimum.least) / span}% - 3px)` }),
  );
}
