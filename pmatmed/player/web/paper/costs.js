// The cost bound: a bar for each link from the LP's value to the result. The map stays beside it.
import { h } from "../dom.js";
import { caption, formatNumber, footnote, scroller, TOLERANCE } from "./parts.js";
import { rich } from "../text.js";

/** @import { CostLink, Costs } from "pmatmed/contract" */

/**
 * @param {Costs} costs @param {number} chosen The link whose payers the map shows.
 * @param {(link: number) => void} choose @param {boolean} asking If so, the bounds are withheld.
 */
export function costsView({ links, text, note }, chosen, choose, asking) {
  const span = Math.max(...links.map(({ allowed, took }) => Math.max(allowed, took ?? 0)));
  /** @param {number} factor */
  const width = (factor) => `width:${(100 * factor) / span}%`;

  /** @param {CostLink} link @param {number} at */
  const row = ({ name, change, allowed, took }, at) => {
    const over = took === null || took > allowed * (1 + TOLERANCE);
    return h(
      `button.cost-link${over ? ".bad" : ""}`,
      { type: "button", "aria-pressed": at === chosen, "data-key": `link${at}`, onclick: () => choose(at) },
      h("strong.cost-change", {}, change),
      h("span.cost-name", {}, rich(name)),
      h(
        "span.cost-figures",
        {},
        h("strong", {}, took === null ? "∞" : formatNumber(took)),
        ` of ${asking && at ? "?" : formatNumber(allowed)}`,
      ),
      h(
        "span.cost-track",
        { "aria-hidden": "true" },
        !(asking && at) && h("span.cost-allowed", { style: width(allowed) }),
        h("span.cost-took", { style: width(took ?? span) }),
      ),
    );
  };

  const { name, why, amount } = links[chosen];
  return h(
    ".inside-view",
    {},
    caption(text),
    scroller("The links of the cost bound", links.map(row)),
    h("p.cost-why", { "aria-live": "polite" }, h("strong", {}, rich(name), `: ${amount}. `), rich(why)),
    footnote(note),
  );
}
