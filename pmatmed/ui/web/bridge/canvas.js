// The player inside Streamlit. It shows the server's last answer, with the events that the server
// has not yet acknowledged applied on top.
import { BrowserStore, Progress } from "../../../player/web/lessons/progress.js";
import { Player } from "../../../player/web/player.js";
import { loadStyle } from "./assets.js";
import { channel, stepWanted, unsettled } from "./channel.js";
import { Previews } from "./previews.js";
import { Renderer } from "./renderer.js";
import { observeTheme, pageIsDark } from "../storage/theme.js";

/**
 * @typedef {object} CanvasData
 * @property {string} key Identifies the canvas on the page.
 * @property {object} scene It arrives as JSON, or as null if the canvas is known to have it.
 * @property {number} revision The scene's revision.
 * @property {number} ack The number of the last event that the scene reflects.
 * @property {Record<string, any>} options For the player; `space` names the workspace it edits.
 */

const progress = new Progress(new BrowserStore());

/** The player's interface to the channel. */
class PlayerLink {
  /** @type {CanvasData | undefined} */
  shown;
  progress = progress;
  /** The number of the event that ended the last drag, until that is answered. */
  release = Infinity;

  /** @param {Previews} previews */
  constructor(previews) {
    this.previews = previews;
  }

  get pending() {
    const own = this.shown?.options.space;
    return channel.since(this.shown?.ack ?? Infinity).filter(({ space }) => space === own);
  }

  /** @param {import("./channel.js").Event} event */
  send(event) {
    const { space, document_id } = this.shown?.options ?? {};
    if (event.type === "page") channel.dispatchEvent(new CustomEvent("page", { detail: event.to }));
    else channel.send({ ...event, space, document_id });
  }

  /** @param {object} request A position of a drag. @returns {boolean} As `Previews.want`. */
  preview(request) {
    const { options, revision } = this.shown ?? {};
    return this.previews.want({ ...request, to: channel.to, space: options?.space, revision });
  }

  /** @param {import("./channel.js").Event | null} edit What a drag ends in; null if called off. */
  endDrag(edit) {
    if (edit) {
      this.previews.stop();
      this.send(edit);
      this.release = this.pending.at(-1)?.n ?? 0;
    } else {
      this.previews.clear();
      this.previews.changed();
    }
  }

  /** @param {string} step @param {boolean} byEdit Whether an edit changed the step, not the user. */
  stepped(step, byEdit) {
    const { space, document_id, course } = this.shown?.options ?? {};
    // A step that follows from an edit is void if another document was opened in the meantime.
    const scope = byEdit ? { for_document: document_id } : {};
    if (!space) return;
    // The server needs a step at once only to remember a lesson's stop, or to solve further.
    const urgent = Boolean(course) || step.startsWith("beyond.");
    channel.sendStep({ type: "step", space, step, ...scope }, urgent);
  }
}

/**
 * @param {CanvasData["options"]} options @param {import("./channel.js").Numbered[]} pending
 * @param {boolean} previewing Whether the scene is of a position in a drag.
 */
function withPending(options, pending, previewing) {
  if (!options.space) return options;
  const changes = pending.filter(({ type }) => !["step", "hand"].includes(type));
  return {
    ...options,
    start: stepWanted(options.start, pending, options.space, options.document_id),
    // The player redraws only if its options differ, so this count makes a lesson's clicks show.
    clicks: pending.filter(({ type }) => type === "hand").length,
    undo: options.undo || changes.length > 0,
    redo: options.redo || changes.some(({ type }) => type === "undo"),
    // The remedies for infeasibility are out of date once the instance has changed.
    actions: options.actions.filter(
      (/** @type {{at: string}} */ { at }) => at !== "infeasible" || !(changes.length || previewing),
    ),
  };
}

/**
 * A redraw replaces the player's buttons, and a button replaced while pressed gets no click.
 * @param {HTMLElement} root @param {AbortSignal} signal @param {() => void} released
 * @returns {() => boolean} Whether a button is pressed now.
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

/** @param {HTMLElement} parent @param {import("./assets.js").AssetUrl} url @param {URL} root */
export async function mount(parent, url, root) {
  await loadStyle(url);
  const previews = new Previews(new URL("pmatmed/preview", root), present);
  const link = new PlayerLink(previews);
  // The player asks for the theme often, and finding it out makes the browser lay out the page.
  let dark = pageIsDark();
  const isDark = () => (player.editor.drag ? dark : (dark = pageIsDark()));
  /** @type {any} */
  const player = new Player(parent, new Renderer(url, () => player), isDark, /** @type {any} */ (link));
  const { signal } = player;
  /** @type {CanvasData | undefined} */
  let latest;
  const isPressed = watchPresses(player.root, signal, present);

  function present() {
    if (!latest || signal.aborted || isPressed()) return;
    const { scene, revision, options, ack } = latest;
    if (revision !== link.shown?.revision || ack >= link.release) previews.clear();
    if (ack >= link.release) link.release = Infinity;
    link.shown = latest;
    const shown = withPending(options, link.pending, Boolean(previews.shown));
    const stage = (shown.start || player.wanted).split(".")[0];
    const preview = previews.shown?.stage === stage ? previews.shown?.scene : null;
    // The player's name for the document id is `epoch`.
    player.show(preview ?? scene, { ...shown, epoch: options.document_id });
    Object.assign(player.root.dataset, { revision, pending: unsettled(link.pending).length });
  }

  channel.addEventListener("change", present, { signal });
  const themes = observeTheme(() => player.scene && player.render());
  return {
    /** @param {Omit<CanvasData, "scene"> & {scene: string | null}} data */
    update(data) {
      const scene =
        data.revision === latest?.revision ? latest.scene : data.scene && JSON.parse(data.scene);
      if (scene) latest = { ...data, scene };
      channel.sceneRevisions[data.key] = latest?.revision ?? 0;
      channel.dispatchEvent(new CustomEvent("scene"));
      if (!scene) return channel.flush();
      channel.waiting[data.options.progress ? "add" : "delete"](link);
      present();
      channel.resume();
    },
    destroy() {
      channel.waiting.delete(link);
      if (latest) delete channel.sceneRevisions[latest.key];
      previews.clear();
      themes.disconnect();
      player.destroy();
    },
  };
}
