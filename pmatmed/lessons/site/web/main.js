// The exported course. The address's fragment says what is shown: "#lesson=4-filter&step=filter.2",
// "#sample=lake-villages", or else the index.
import { fill, h } from "../../../player/web/dom.js";
import { BrowserStore, Progress } from "../../../player/web/lessons/progress.js";
import { Player } from "../../../player/web/player.js";
import { PrefixedStorage } from "../../../player/web/prefixed-storage.js";
import * as renderer from "../../../player/web/render/svg-renderer.js";
import { indexPage } from "./index-page.js";
import { OpenLesson } from "./lesson-page.js";
import { loadData } from "./loading.js";
import { ScormStore } from "./scorm.js";
import { siteBar } from "./site-bar.js";

/**
 * ../build.py explains these.
 * @typedef {{name: string, title: string, file: string, app: string}} Page
 * @typedef {Page & {number: string, tasks: string[], key: string}} LessonPage
 * @typedef {{
 *   title: string, app: string, lessons: LessonPage[],
 *   walkthroughs: (Page & {description: string})[],
 * }} Contents
 */

/** The last stop that was shown, by the course's path. */
const places = new PrefixedStorage("localStorage", "pmatmed/site/place/");
const darkScheme = matchMedia("(prefers-color-scheme: dark)");

export class Site {
  /** @type {any} */
  player = null;
  /** Whether the reader has chosen the theme that the browser does not prefer. */
  flipped = false;
  /** Counts changes of page, so that a slow one cannot replace a later one. */
  turn = 0;
  /** @type {{lesson: string} | {sample: string} | null} The player's page. */
  shown = null;
  bar = /** @type {HTMLElement} */ (document.querySelector("header"));
  main = /** @type {HTMLElement} */ (document.querySelector("main"));
  warning = h("p.site-warning", { role: "alert", hidden: true });

  /** @param {Contents} contents */
  constructor(contents) {
    this.contents = contents;
    this.platform = ScormStore.connect(contents.lessons);
    this.progress = new Progress(this.platform ?? new BrowserStore());
  }

  start() {
    const { platform, warning } = this;
    if (platform) {
      const warn = () => Object.assign(warning, { hidden: !platform.failed, textContent: platform.note });
      platform.addEventListener("change", warn);
      warn();
      if (!location.hash && platform.place) history.replaceState(null, "", `#${platform.place}`);
    }
    this.bar.before(warning);
    addEventListener("hashchange", () => this.#open());
    darkScheme.addEventListener("change", () => (this.player?.render(), this.#followTheme()));
    this.#open();
  }

  /** @param {Record<string, string>} place */
  visit(place) {
    location.hash = String(new URLSearchParams(place));
  }

  get lastPlace() {
    return this.platform?.place ?? places.get(location.pathname) ?? "";
  }

  forgetPlace() {
    places.remove(location.pathname);
    this.#open();
  }

  /** Puts the player's stop in the address, and remembers it. @param {string} step */
  stepped(step) {
    if (!this.shown) return;
    const place = String(new URLSearchParams({ ...this.shown, step }));
    if ("lesson" in this.shown && this.platform) this.platform.setPlace(place);
    else if ("lesson" in this.shown) places.set(location.pathname, place);
    const link = /** @type {HTMLAnchorElement | null} */ (this.bar.querySelector("a[target]"));
    if (link) link.href = `${link.href.split("&step=")[0]}&step=${step}`;
    try {
      history.replaceState(null, "", `#${place}`);
    } catch {
      // Safari limits how often the address may change. A later step catches up.
    }
  }

  async #open() {
    const turn = ++this.turn;
    const { lesson, sample, step } = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
    const { lessons, walkthroughs } = this.contents;
    const lessonPage = lessons.find(({ name, number }) => lesson && [name, number].includes(lesson));
    const page = lessonPage ?? walkthroughs.find(({ name }) => name === sample);
    this.shown = null;
    if (!page) return this.#showIndex((lesson || sample) && `This course has no “${lesson || sample}”.`);
    this.main.ariaBusy = "true";
    const data = await loadData(page.file).catch(() => null);
    if (turn !== this.turn) return;
    if (!data)
      return this.#showIndex(`“${page.title}” could not be loaded from ${page.file.split("?")[0]}.`);

    const presenting = Boolean(this.player?.presenting);
    this.#clear(`${page.title} · ${this.contents.title}`);
    this.shown = lessonPage ? { lesson: page.name } : { sample: page.name };
    const open = lessonPage && new OpenLesson(this, lessonPage, data);
    const link = open ?? { pending: [], send() {}, stepped: this.stepped.bind(this) };
    this.player = new Player(this.main, renderer, () => darkScheme.matches, /** @type {any} */ (link));
    Object.assign(this.player, { presenting, flipped: this.flipped });
    fill(this.bar, siteBar(page, (open ? data.example.scene : data).glossary));
    const start = /^[a-z]+\.\d+$/.test(step) ? step : undefined;
    if (open) open.show(start);
    else this.player.show(data, { standalone: true, start });
    link.stepped((this.player.wanted = this.player.nameOf(this.player.position)));
    new MutationObserver(() => this.#followTheme()).observe(this.player.root, { attributeFilter: ["class"] });
    this.#followTheme();
  }

  /** @param {string} [problem] Why the index is shown in place of the page that was asked for. */
  #showIndex(problem) {
    this.#clear(this.contents.title);
    fill(this.main, problem && h("p.site-warning", { role: "alert" }, problem), indexPage(this));
    this.#followTheme();
  }

  /** @param {string} title */
  #clear(title) {
    this.player?.destroy();
    this.player = null;
    this.main.ariaBusy = null;
    document.title = title;
    for (const part of [this.bar, this.main]) fill(part);
    scrollTo(0, 0);
  }

  #followTheme() {
    if (this.player) this.flipped = Boolean(this.player.flipped);
    document.body.classList.toggle("pm-dark", darkScheme.matches !== this.flipped);
  }
}

new Site(JSON.parse(document.getElementById("contents")?.textContent ?? "")).start();
