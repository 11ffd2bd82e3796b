// The choice of a street map. It is this browser's alone: no instance or link can make a request.
import { button, h, iconButton } from "../../dom.js";
import { Tiles } from "./tiles.js";
/** @import { Scene } from "pmatmed/contract" */
/** @import { View } from "../view.js" */

/** @typedef {{template: string, credit: string, on: boolean}} Choice */

const KEY = "pmatmed-streets";
const OPEN_STREET_MAP = {
  template: "https://tile.openstreetmap.org/{z}/{x}/{y}.png",
  credit: "© OpenStreetMap contributors",
};
const everyPlayer = new EventTarget();

/** @returns {Choice} */
function stored() {
  try {
    const { template, credit, on } = JSON.parse(localStorage.getItem(KEY) ?? "{}");
    if (typeof credit === "string" && !faultOf(template))
      return { template, credit, on: on === true };
  } catch {
    // Storage is refused or damaged, so nothing was chosen.
  }
  return { template: "", credit: "", on: false };
}

let choice = stored();
addEventListener("storage", ({ key }) => {
  if (key === KEY) announce(stored());
});

/** @param {Choice} made */
function announce(made) {
  choice = made;
  everyPlayer.dispatchEvent(new Event("change"));
}

/** @param {Choice} made */
function choose(made) {
  try {
    localStorage.setItem(KEY, JSON.stringify(made));
  } catch {
    // Then it lasts as long as the page.
  }
  announce(made);
}

/** @param {string} template */
function hostOf(template) {
  try {
    const { protocol, host } = new URL(template.replace("{s}", "a"));
    return ["http:", "https:"].includes(protocol) ? host : "";
  } catch {
    return "";
  }
}

/** @param {string} template @returns {string} What is wrong with it, or nothing. */
function faultOf(template) {
  if (!hostOf(template)) return "The address must start with https:// or http://.";
  const names = [...template.matchAll(/\{([^{}]*)\}/g)].map(([, name]) => name.replace("-y", "y"));
  const missing = ["z", "x", "y"].find((name) => !names.includes(name));
  const unknown = names.find((name) => !/^[zxysr]$/.test(name));
  if (missing) return `The address has no {${missing}}.`;
  return unknown === undefined ? "" : `Put your own value in place of {${unknown}}.`;
}

export class Streets {
  /** @type {Tiles | undefined} */
  tiles;

  /** @param {() => void} redraw @param {AbortSignal} signal */
  constructor(redraw, signal) {
    this.redraw = redraw;
    /** @type {HTMLCanvasElement} */
    this.canvas = h("canvas.tiles", { hidden: true, "aria-hidden": "true" });
    /** @type {HTMLElement} */
    this.credit = h("p.attribution", { hidden: true, role: "status" });
    /** @type {HTMLElement} */
    this.button = iconButton("streets", "Street map", () => this.ask(), { hidden: true });
    everyPlayer.addEventListener("change", redraw, { signal });
    signal.addEventListener("abort", () => this.tiles?.stop());
  }

  /**
   * @param {Scene} scene @param {View} view @param {boolean} offline Whether the page may not fetch.
   * @returns {boolean} Whether tiles stand in for the offline map.
   */
  draw(scene, view, offline) {
    const graticule = offline ? null : scene.backdrop?.graticule;
    const [pen, on] = [this.canvas.getContext("2d"), choice.on && Boolean(graticule)];
    this.button.hidden = !graticule;
    this.button.setAttribute("aria-pressed", String(on));
    this.canvas.hidden = this.credit.hidden = !on;
    if (!on || this.tiles?.template !== choice.template) {
      this.tiles?.stop();
      this.tiles = on ? new Tiles(choice.template, this.redraw) : undefined;
    }
    if (!this.tiles || !graticule || !pen) return false;
    this.canvas.width = view.width * devicePixelRatio;
    this.canvas.height = view.height * devicePixelRatio;
    pen.scale(devicePixelRatio, devicePixelRatio);
    const { drawn, failed } = this.tiles.draw(pen, graticule, view);
    const lack = drawn ? "Some tiles did not come" : "No tiles came";
    const trouble = failed && `${lack} from ${hostOf(choice.template)}.`;
    const words = [drawn && choice.credit, trouble].filter(Boolean).join(" · ");
    if (words !== this.credit.textContent) this.credit.textContent = words;
    this.credit.hidden = !words;
    return drawn > 0;
  }

  ask() {
    /** @param {string} value @param {string} placeholder @returns {HTMLInputElement} */
    const input = (value, placeholder) =>
      h("input", { type: "text", value, placeholder, autocomplete: "off", spellcheck: "false" });
    const template = input(choice.template, "https://…/{z}/{x}/{y}.png");
    const credit = input(choice.credit, "as the provider asks");
    const [sent, fault] = [h("p"), h("p.fault", { role: "alert" })];
    const tell = () => {
      fault.textContent = "";
      sent.textContent =
        `Your browser will fetch tiles from ${hostOf(template.value.trim()) || "that server"}, ` +
        "which so learns your IP address, this app's host, and each area that you look at. It " +
        "is sent no points, names or results. The choice stays in this browser, and is in no " +
        "link or file.";
    };
    const usual = () => {
      [template.value, credit.value] = [OPEN_STREET_MAP.template, OPEN_STREET_MAP.credit];
      tell();
    };
    /** @param {Event} event */
    const submit = (event) => {
      event.preventDefault();
      const made = { template: template.value.trim(), credit: credit.value.trim(), on: true };
      const uncredited = made.credit ? "" : "Give the attribution that the provider asks for.";
      fault.textContent = faultOf(made.template) || uncredited;
      if (fault.textContent) return;
      this.tiles?.kept.clear(); // so that those that failed are asked for again
      choose(made);
      dialog.close();
    };
    const off = () => (choose({ ...choice, on: false }), dialog.close());
    /** @type {HTMLDialogElement} */
    const dialog = h(
      "dialog.streets",
      { role: "dialog", "aria-label": "Street map", onclose: () => dialog.remove() },
      h(
        "form",
        { onsubmit: submit, oninput: tell },
        h("h2", {}, "Street map"),
        h("label", {}, "Address of the tiles", template),
        h("label", {}, "Attribution", credit),
        sent,
        fault,
        h(
          ".buttons",
          {},
          button("Fill in OpenStreetMap", usual),
          button("Cancel", () => dialog.close()),
          choice.on && button("Turn off", off),
          h("button.primary", { type: "submit" }, "Show streets"),
        ),
      ),
    );
    tell();
    this.button.closest(".pm-player")?.append(dialog);
    dialog.showModal();
  }
}
