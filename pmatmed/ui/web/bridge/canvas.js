// The player inside Streamlit. It shows Python's last answer, with the events that Python has not
// yet heard laid over it.
import { loadPlayer } from "./assets.js";
import { channel, stepWanted } from "./channel.js";
import { progress } from "../storage/course-progress.js";

/**
 * @typedef {object} Shown
 * @property {string} key Of the canvas.
 * @property {object} scene It arrives as JSON, or as null if the canvas is known to have it.
 * @property {number} revision Of the scene.
 * @property {number} ack The number of the last event that the scene has taken in.
 * @property {Record<string, any>} options The player's.
 */

/** What the player sends through. */
class Link {
  /** @type {Shown | undefined} */
  shown;
  progress = progress;

  get pending() {
    const keeps = this.shown?.options.keeps;
    return channel.since(this.shown?.ack ?? Infinity).filter(({ space }) => space === keeps);
  }

  /** @param {import("./channel.js").Event} event */
  send(event) {
    const { keeps, epoch } = this.shown?.options ?? {};
    if (event.type === "page") channel.dispatchEvent(new CustomEvent("page", { detail: event.to }));
    else channel.send({ ...event, space: keeps, epoch });
  }

  /** @param {string} step @param {boolean} moved Whether an edit moved it, and not the user. */
  stepped(step, moved) {
    const { keeps, epoch } = this.shown?.options ?? {};
    // Such a step means nothing in an instance that was opened in the meantime.
    if (keeps) channel.sendAtRest({ type: "step", space: keeps, step, ...(moved && { of: epoch }) });
  }
}

export function pageIsDark() {
  const colour = getComputedStyle(document.querySelector(".stApp") ?? document.body).backgroundColor;
  const [r, g, b] = (colour.match(/[\d.]+/g) ?? []).map(Number);
  return r + g + b < 384;
}

/** @param {Shown["options"]} options @param {import("./channel.js").Numbered[]} unheard */
function overlaid(options, unheard) {
  if (!options.keeps) return options;
  const changes = unheard.filter(({ type }) => !["step", "hand"].includes(type));
  return {
    ...options,
    start: stepWanted(options.start, unheard, options.keeps, options.epoch),
    // The player draws again only for other options, and these clicks must show at once.
    clicks: unheard.filter(({ type }) => type === "hand").length,
    undo: options.undo || changes.length > 0,
    redo: options.redo || changes.some(({ type }) => type === "undo"),
    // A remedy was worked out for the instance as it was.
    actions: options.actions.filter(
      (/** @type {{at: string}} */ { at }) => at !== "infeasible" || !changes.length,
    ),
  };
}

/**
 * Drawing replaces the player's buttons. One that is replaced while it is pressed gets no click.
 * @param {HTMLElement} root @param {AbortSignal} signal @param {() => void} released
 * @returns {() => boolean} Whether one is pressed.
 */
function watchPresses(root, signal, released) {
  let pressed = false;
  const press = (/** @type {Event} */ { target }) => {
    pressed = target instanceof Element && Boolean(target.closest("button, summary"));
  };
  // After a touch, the click comes a moment after the finger is lifted.
  const release = (/** @type {Event} */ event) => {
    const touch = event instanceof PointerEvent && event.pointerType === "touch";
    const later = event.type === "pointerup" && touch;
    if (pressed) setTimeout(() => ((pressed = false), released()), later ? 400 : 0);
  };
  root.addEventListener("pointerdown", press, { signal, capture: true });
  for (const type of ["pointerup", "pointercancel", "click", "contextmenu"])
    addEventListener(type, release, { signal, capture: true });
  return () => pressed;
}

/** @param {HTMLElement} parent @param {import("./assets.js").Locate} url */
export async function mount(parent, url) {
  const { Player, plotly } = await loadPlayer(url);
  const link = new Link();
  const player = new Player(parent, plotly, pageIsDark, link);
  const { signal } = player;
  /** @type {Shown | undefined} */
  let latest;
  const isPressed = watchPresses(player.root, signal, present);

  function present() {
    if (!latest || signal.aborted || isPressed()) return;
    link.shown = latest;
    const { scene, revision, options } = latest;
    player.show(scene, overlaid(options, link.pending));
    Object.assign(player.root.dataset, { revision, pending: link.pending.length });
  }

  channel.addEventListener("change", present, { signal });
  const themes = new MutationObserver(() => player.scene && player.render());
  themes.observe(document.querySelector(".stApp") ?? parent, { attributeFilter: ["class"] });
  return {
    /** @param {Omit<Shown, "scene"> & {scene: string | null}} data */
    update(data) {
      const scene =
        data.revision === latest?.revision ? latest.scene : data.scene && JSON.parse(data.scene);
      if (scene) latest = { ...data, scene };
      channel.have[data.key] = latest?.revision ?? 0;
      channel.dispatchEvent(new CustomEvent("scene"));
      if (!scene) return channel.flush();
      channel.waiting[data.options.progress ? "add" : "delete"](link);
      present();
      channel.resume();
    },
    destroy() {
      channel.waiting.delete(link);
      if (latest) delete channel.have[latest.key];
      themes.disconnect();
      player.destroy();
    },
  };
}
