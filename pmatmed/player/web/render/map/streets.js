// The optional street map and its settings. Only this browser holds the settings, so no instance
// or link can cause a request to a tile server.
import { button, h, iconButton } from "../../dom.js";
import { Tiles } from "./tiles.js";
/** @import { Scene } from "pmatmed/contract" */
/** @import { View } from "../view.js" */

/** @typedef {{template: string, credit: string, on: boolean}} TileSettings */

const STORAGE_KEY = "pmatmed-streets";
const OPEN_STREET_MAP = {
  template: "https://tile.openstreetmap.org/{z}/{x}/{y}.png",
  credit: "© OpenStreetMap contributors",
};
const settingsEvents = new EventTarget();

/** @returns {TileSettings} */
function loadSettings() {
  try {
    const { template, credit, on } = JSON.parse(localStorage.getItem(STORAGE_KEY) ?? "{}");
    if (typeof credit === "string" && !templateError(template))
      return { template, credit, on: on === true };
  } catch {
    // Storage is blocked or corrupt, so the street map is off.
  }
  return { template: "", credit: "", on: false };
}

let settings = loadSettings();
addEventListener("storage", ({ key }) => {
  if (key === STORAGE_KEY) applySettings(loadSettings());
});

/** @param {TileSettings} chosen */
function applySettings(chosen) {
  settings = chosen;
  settingsEvents.dispatchEvent(new Event("change"));
}

/** @param {TileSettings} chosen */
function saveSettings(chosen) {
  try {
    localStorage.setItem(STORAGE_KEY, JSON.stringify(chosen));
  } catch {
    // Storage is blocked, so the settings last only until the page is left.
  }
  applySettings(chosen);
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

/** @param {string} template @returns {string} What is wrong with the URL template, or "". */
function templateError(template) {
  if (!hostOf(template)) return "The address must start with https:// or http://.";
  const names = [...template.matchAll(/\{([^{}]*)\}/g)].map(([, name]) => name.replace("-y", "y"));
  const missing = ["z", "x", "y"].find((name) => !names.includes(name));
  const unknown = names.find((name) => !/^[zxysr]$/.test(name));
  if (missing) return `The address has no {${missing}}.`;
  return unknown === undefined ? "" : `Put your own value in place of {${unknown}}.`;
}

/** OpenStreetMap's tile policy asks that its credit link to its copyright page. @param {string} words */
function withLink(words) {
  const link = { href: "https://www.openstreetmap.org/copyright", target: "_blank", rel: "noopener" };
  return words.split(/(OpenStreetMap)/).map((part, at) => (at % 2 ? h("a", link, part) : part));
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
    this.button = iconButton("streets", "Street map", () => this.openDialog(), { hidden: true });
    settingsEvents.addEventListener("change", redraw, { signal });
    signal.addEventListener("abort", () => this.tiles?.stop());
  }

  /**
   * @param {Scene} scene @param {View} view @param {boolean} offline Whether the page may not fetch.
   * @returns {boolean} Whether tiles stand in for the offline map.
   */
  draw(scene, view, offline) {
    const graticule = offline ? null : scene.backdrop?.graticule;
    const [context, on] = [this.canvas.getContext("2d"), settings.on && Boolean(graticule)];
    this.button.hidden = !graticule;
    this.button.setAttribute("aria-pressed", String(on));
    this.canvas.hidden = this.credit.hidden = !on;
    if (!on || this.tiles?.template !== settings.template) {
      this.tiles?.stop();
      this.tiles = on ? new Tiles(settings.template, this.redraw) : undefined;
    }
    if (!this.tiles || !graticule || !context) return false;
    this.canvas.width = view.width * devicePixelRatio;
    this.canvas.height = view.height * devicePixelRatio;
    context.scale(devicePixelRatio, devicePixelRatio);
    const { drawn, failed } = this.tiles.draw(context, graticule, view);
    const failure = drawn ? "Some tiles did not come" : "No tiles came";
    const trouble = failed && `${failure} from ${hostOf(settings.template)}.`;
    const words = [drawn && settings.credit, trouble].filter(Boolean).join(" · ");
    if (words !== this.credit.textContent) this.credit.replaceChildren(...withLink(words));
    this.credit.hidden = !words;
    return drawn > 0;
  }

  openDialog() {
    /** @param {string} value @param {string} placeholder @returns {HTMLInputElement} */
    const input = (value, placeholder) =>
      h("input", { type: "text", value, placeholder, autocomplete: "off", spellcheck: "false" });
    const template = input(settings.template, "https://…/{z}/{x}/{y}.png");
    const credit = input(settings.credit, "as the provider asks");
    const [notice, fault] = [h("p"), h("p.fault", { role: "alert" })];
    const updateNotice = () => {
      fault.textContent = "";
      notice.textContent =
        `Your browser will fetch tiles from ${hostOf(template.value.trim()) || "that server"}, ` +
        "which so learns your IP address, this app's host, and each area that you look at. It " +
        "is sent no points, names or results. The choice stays in this browser, and is in no " +
        "link or file.";
    };
    const fillInOpenStreetMap = () => {
      [template.value, credit.value] = [OPEN_STREET_MAP.template, OPEN_STREET_MAP.credit];
      updateNotice();
    };
    /** @param {Event} event */
    const submit = (event) => {
      event.preventDefault();
      const chosen = { template: template.value.trim(), credit: credit.value.trim(), on: true };
      const uncredited = chosen.credit ? "" : "Give the attribution that the provider asks for.";
      fault.textContent = templateError(chosen.template) || uncredited;
      if (fault.textContent) return;
      this.tiles?.kept.clear(); // Tiles that failed are then requested again.
      saveSettings(chosen);
      dialog.close();
    };
    const turnOff = () => (saveSettings({ ...settings, on: false }), dialog.close());
    /** @type {HTMLDialogElement} */
    const dialog = h(
      "dialog.streets",
      { role: "dialog", "aria-label": "Street map", onclose: () => dialog.remove() },
      h(
        "form",
        { onsubmit: submit, oninput: updateNotice },
        h("h2", {}, "Street map"),
        h("label", {}, "Address of the tiles", template),
        h("label", {}, "Attribution", credit),
        notice,
        fault,
        h(
          ".buttons",
          {},
          button("Fill in OpenStreetMap", fillInOpenStreetMap),
          button("Cancel", () => dialog.close()),
          settings.on && button("Turn off", turnOff),
          h("button.primary", { type: "submit" }, "Show streets"),
        ),
      ),
    );
    updateNotice();
    this.button.closest(".pm-player")?.append(dialog);
    dialog.showModal();
  }
}
