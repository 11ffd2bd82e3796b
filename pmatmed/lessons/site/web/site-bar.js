// The bar above the player: the way back, the page's title, the glossary and the live app.
import { button, h, iconButton } from "../../../player/web/dom.js";
import { rich } from "../../../player/web/text.js";
import { appLink } from "./app-links.js";

/** @import { Term } from "pmatmed/contract" */
/** @import { Page } from "./main.js" */

/** @param {Term[]} terms @returns {HTMLDialogElement} */
function glossaryDialog(terms) {
  const rows = terms.map(({ symbol, name, meaning }) => [
    h("dt", {}, rich(symbol)),
    h("dd", {}, rich(`**${name}.** ${meaning}`)),
  ]);
  const onclick = (/** @type {Event} */ { target }) => target === dialog && dialog.close();
  const close = iconButton("close", "Close the glossary", () => dialog.close());
  /** @type {HTMLDialogElement} */
  const dialog = h(
    "dialog.course",
    { role: "dialog", "aria-label": "Glossary", onclick },
    h(".sheet", {}, h(".heading", {}, h("h2", {}, "Glossary"), close), h("dl.terms", {}, rows)),
  );
  return dialog;
}

/** @param {Page & {number?: string}} page @param {Term[]} terms */
export function siteBar({ number, title, app }, terms) {
  const glossary = glossaryDialog(terms);
  return [
    h("a", { href: "#contents" }, "‹ Contents"),
    h("h1", { title }, number && `${number}. `, h("bdi", {}, title)),
    appLink("Open in the app", app),
    button("Glossary", () => glossary.showModal()),
    glossary,
  ];
}
