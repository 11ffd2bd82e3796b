// The canvas with its controls and explanation. It holds a whole scene, so stepping is local.
import { Controls } from "./panels/controls.js";
import { Course } from "./lessons/course.js";
import { button, fill, h, iconButton } from "./dom.js";
import { Editor } from "./interact/editor.js";
import { Inside } from "./paper/inside.js";
import { listenToKeys } from "./interact/keys.js";
import { Legend } from "./panels/legend.js";
import { isReached } from "./lessons/lesson.js";
import { Moment } from "./render/moment.js";
import { movesAt } from "./render/motion.js";
import { Panel } from "./panels/panel.js";
import { Picture } from "./render/picture.js";
import { Pointer } from "./interact/pointer.js";
import { PointSelection } from "./interact/selection.js";
import { mapAsSvg } from "./saving/map.js";
import { saveButtons } from "./saving/buttons.js";
import { Streets } from "./render/map/streets.js";
import { shareView } from "./interact/linked-views.js";
import { View } from "./render/view.js";

const PLAY_MILLISECONDS = 2200;
const FILL_MILLISECONDS = 320;
const MOVE_MILLISECONDS = 1100;
const OFFLINE = { pending: [], send() {}, stepped() {} };

export class Player {
  view = new View();
  options = {};
  pins = new Map();
  answers = new Map();
  position = 0;
  // Where the user wants to be, as "stage.number". It outlasts a scene that has no such step.
  // With a server, this follows `options.start`.
  wanted = "instance.0";
  selection = new PointSelection(this);
  quiz = false;
  presenting = false;
  playing = null;

  // `link` carries events to the server, if there is one. `isDark` tells the page's theme.
  constructor(parent, plotly, isDark, link = OFFLINE) {
    Object.assign(this, { plotly, isDark, link, ending: new AbortController() });
    this.signal = this.ending.signal;
    this.plot = h(".plot", { "aria-hidden": "true" });
    this.surface = h(".surface", { tabindex: 0, role: "img" });
    this.notice = h(".notice", { role: "alert", hidden: true });
    this.progressWords = h("span");
    const cancel = button("Cancel", () => this.link.send({ type: "cancel" }));
    this.progress = h(
      ".progress",
      { role: "status", hidden: true },
      h("progress", { "aria-label": "Working" }),
      this.progressWords,
      cancel,
    );
    this.note = h("p.note");
    [this.editor, this.legend] = [new Editor(this), new Legend(this)];
    [this.controls, this.panel] = [new Controls(this), new Panel(this)];
    this.inside = new Inside(this);
    this.course = new Course(this);
    this.streets = new Streets(() => this.scene && this.drawSoon(), this.signal);
    this.corner = h(
      ".corner",
      {},
      iconButton("in", "Zoom in", () => this.zoom(1.4)),
      iconButton("out", "Zoom out", () => this.zoom(1 / 1.4)),
      iconButton("fit", "Fit the picture", () => this.fit()),
      this.streets.button,
      saveButtons(this, (choices) => mapAsSvg(this, choices), true),
    );
    this.canvas = h(
      ".canvas",
      {},
      this.streets.canvas,
      this.plot,
      this.surface,
      this.streets.credit,
      this.editor.bar,
      this.editor.hint,
      this.corner,
      this.notice,
      this.progress,
    );
    const map = [this.legend.element, this.canvas, this.note];
    const left = h(".left", {}, map, this.inside.element, this.controls.bottom);
    this.root = h(
      ".player",
      { onclick: (event) => this.afterClick(event) },
      this.controls.top,
      left,
      this.panel.element,
      this.course.element,
    );
    this.root.player = this;
    parent.append(this.root);
    this.pointer = new Pointer(this);
    listenToKeys(this);
    const observer = new ResizeObserver(() => this.scene && this.resize() && this.draw());
    observer.observe(this.canvas);
    this.signal.addEventListener("abort", () => observer.disconnect());
  }

  destroy() {
    this.pause();
    this.ending.abort();
    // Not purged: a static plot has no listeners, and a purge breaks a drawing still under way.
    this.root.remove();
  }

  // A new `options.epoch` means another instance, rather than an edit of this one.
  show(scene, options) {
    const fresh = !this.scene || options.epoch !== this.options.epoch;
    this.root.classList.toggle("pm-bare", Boolean(options.bare));
    this.view.snug = Boolean(options.bare);
    const moved = fresh || (Boolean(options.start) && options.start !== this.wanted);
    if (moved) this.wanted = options.start || `${scene.steps[scene.route?.[0].step ?? 0].stage}.0`;
    const looks = (given) => JSON.stringify({ ...given, progress: 0, start: 0 });
    const same = scene === this.scene && !moved && looks(options) === looks(this.options);
    this.options = options;
    this.progress.hidden = !options.progress;
    this.progressWords.textContent = options.progress;
    if (same) return this.drawSoon();
    if (fresh) this.selection.current = null;
    const title = !moved && !this.requested && !scene.route && this.moment.step.title;
    const part = !moved && !this.requested && scene.route && this.moment.stop.part;
    const adopting = scene !== this.scene || fresh;
    if (adopting) this.adopt(scene, fresh);
    if (adopting || moved) this.locate(title, part);
    this.resize();
    if (fresh) this.view.fit(scene);
    this.render();
    if (fresh && this.root.getBoundingClientRect().top < 0) this.scrollToStop();
  }

  adopt(scene, fresh) {
    const before = [...this.answers.keys()].map((at) => [at, this.questionAt(at)]);
    this.scene = scene;
    this.route = scene.route ?? scene.steps.map((_, step) => ({ step }));
    // An answer stands for as long as its question does.
    for (const [at, asked] of before)
      if (fresh || asked !== this.questionAt(at)) this.answers.delete(at);
    if (fresh && !scene.clients.id.length && !scene.facilities.id.length)
      this.editor.tool = "clients";
    this.selection.relocate(scene);
  }

  questionAt(position) {
    const stop = this.route[position];
    return stop && JSON.stringify(stop.question ?? this.scene.steps[stop.step].question);
  }

  // After an edit, the decision called `title` may come earlier or later in its stage. Under another
  // variant, a lesson's `part` may even be in another stage.
  locate(title, part) {
    const [stage, number] = this.wanted.split(".");
    const stops = this.stopsIn(stage);
    const numbered = stops[Math.min(Number(number), stops.length - 1)];
    const same = [numbered, ...stops].find((at) => this.scene.steps[at]?.title === title);
    // Another algorithm's stage has no counterpart here, so this one's first own stage stands in.
    const [, , firstOwn] = Object.keys(this.scene.stages);
    const instead = stage && !(stage in this.scene.stages) ? this.stopsIn(firstOwn)[0] : 0;
    this.position = same ?? numbered ?? instead ?? 0;
    this.requested = false;
    const strayed = part && this.route[this.position].part !== part;
    if (strayed) this.position = Math.max(0, this.route.findIndex((stop) => stop.part === part));
    if (strayed || (same !== undefined && stops.indexOf(same) !== Number(number))) {
      this.wanted = this.nameOf(this.position);
      this.link.stepped(this.wanted, true);
    }
  }

  nameOf(position) {
    const { stage } = this.scene.steps[this.route[position].step];
    return `${stage}.${this.stopsIn(stage).indexOf(position)}`;
  }

  stopsIn(stage) {
    const stops = this.route.flatMap((stop, at) =>
      this.scene.steps[stop.step].stage === stage ? [at] : [],
    );
    // A lesson's stops are numbered in the order of their ids, so links outlast a reordering.
    return stops.sort((a, b) => (this.route[a].part ?? 0) - (this.route[b].part ?? 0));
  }

  get dark() {
    return this.isDark() !== Boolean(this.flipped);
  }

  get description() {
    const { opening, known, replaced } = this.moment;
    if (!replaced) return this.scene.steps[known].alt;
    const open = this.scene.facilities.id.filter((_, point) => opening[point] > 0);
    return `A map of clients and facilities. Open: ${open.join(", ") || "none"}.`;
  }

  render() {
    const { scene, options } = this;
    const stop = this.route[this.position];
    const asked = stop.question ?? ((stop.ask ?? this.quiz) && scene.steps[stop.step].question);
    const [before, answer] = [this.moment, this.answers.get(this.position)];
    const asking = Boolean(asked) && answer === undefined;
    this.inside.followStop();
    this.moment = new Moment(scene, stop, asking, this.pins, answer, this.inside.exhibit);
    const { opening } = this.moment;
    // A click that the server has not answered yet shows at once.
    for (const { type, id } of stop.plan?.byHand ? this.link.pending : []) {
      const point = scene.facilities.id.indexOf(id);
      if (type === "hand" && point >= 0) opening[point] = 1 - opening[point];
    }
    const calm =
      matchMedia("(prefers-reduced-motion: reduce)").matches || scene.clients.id.length > 300;
    const filling =
      before?.scene === scene &&
      !calm &&
      before.opening.some((y, i) => y !== this.moment.opening[i]);
    const arrived = before?.scene === scene && before.known < this.moment.known;
    const moving = arrived && !calm && this.moment.marks.some((mark) => movesAt(mark, stop.step));
    const lasts = moving ? MOVE_MILLISECONDS : FILL_MILLISECONDS;
    this.filling = (filling || moving) && { from: before.opening, start: performance.now(), lasts };
    this.root.classList.toggle("pm-dark", this.dark);
    this.root.classList.toggle("pm-presenting", this.presenting);
    Object.assign(this.root.dataset, { kind: this.moment.step.kind, step: this.wanted });
    this.surface.ariaLabel = this.description;
    this.note.textContent = scene.note;
    const notice = options.notice && options.notice.id !== this.dismissed && options.notice;
    const dismiss = () => ((this.dismissed = notice.id), this.render());
    this.notice.hidden = !notice;
    fill(
      this.notice,
      notice && [h("span", {}, notice.text), iconButton("close", "Dismiss", dismiss)],
    );
    this.root.classList.toggle("pm-teaching", Boolean(stop.title));
    if (stop.controls) this.root.dataset.controls = stop.controls.join(" ");
    else delete this.root.dataset.controls;
    for (const part of [this.editor, this.legend]) part.render();
    if (!options.bare) {
      this.inside.render();
      if (stop.goal && isReached(this, stop.goal) && !this.editor.passing) this.course.record("goal");
      for (const part of [this.controls, this.panel]) part.render();
    }
    this.resize();
    this.draw();
  }

  resize() {
    const [width, height] = [this.canvas.clientWidth, this.canvas.clientHeight];
    if (!width || !height || (width === this.view.width && height === this.view.height))
      return false;
    this.view.resize(width, height, this.scene);
    return true;
  }

  drawSoon() {
    this.frame ??= requestAnimationFrame(() => this.draw());
  }

  draw() {
    cancelAnimationFrame(this.frame);
    this.frame = null;
    if (this.signal.aborted) return;
    const { view, moment, filling } = this;
    const done = filling ? Math.min(1, (performance.now() - filling.start) / filling.lasts) : 1;
    const opening =
      done < 1
        ? moment.opening.map((y, i) => y + (filling.from[i] - y) * (1 - done) ** 2)
        : moment.opening;
    const tiled = this.streets.draw(this.scene, view, Boolean(this.options.standalone));
    const { data, layout } = this.figure(tiled, opening, done);
    this.plotly.react(this.plot, data, layout, { staticPlot: true });
    if (done < 1) this.drawSoon();
    shareView(this);
  }

  // Street tiles are not ours to copy, so a picture to save is not `tiled`, and has the offline map.
  figure(tiled, opening = this.moment.opening, done = 1, view = this.view) {
    const { dark, selected, moment } = this;
    const taken = [this.editor.bar, this.corner, this.streets.credit].map((bar) => [
      bar.offsetLeft,
      bar.offsetTop,
      bar.offsetLeft + bar.offsetWidth,
      bar.offsetTop + bar.offsetHeight,
    ]);
    const state = {
      taken,
      view,
      dark,
      selected,
      opening,
      large: this.presenting,
      sketch: this.editor.sketch,
      tiled,
      done,
    };
    return new Picture(moment, state).figure();
  }

  go(position, { playing = false } = {}) {
    if (!playing) this.pause();
    this.position = Math.max(0, Math.min(position, this.route.length - 1));
    this.wanted = this.nameOf(this.position);
    this.pointer.hideTip();
    this.panel.element.scrollTop = 0;
    this.render();
    this.scrollToStop();
    this.link.stepped(this.wanted, false);
  }

  // Where a lesson's words scroll beneath its picture, each stop starts from their top.
  scrollToStop() {
    if (this.moment.stop.title && this.panel.element.offsetWidth > 0.9 * this.root.offsetWidth)
      this.root.scrollIntoView({ block: "start" });
  }

  step(by) {
    // A reader who only browses must not use up a first try.
    const spared = this.course.questionState === "due" && !this.presenting;
    if (by > 0 && this.moment.asking && !spared) this.answer(null);
    else this.go(this.position + by);
  }

  // Ask the server for a step that this scene does not have yet.
  request(step) {
    this.wanted = step;
    this.requested = true;
    this.link.send({ type: "step", step });
  }

  act(event) {
    if (event.type === "step") this.request(event.step);
    else this.link.send(event);
  }

  answer(option) {
    this.answers.set(this.position, option);
    this.course.record("question", Boolean(option?.correct));
    // The reasons are drawn on the map.
    if (option && !option.correct && this.inside.open) this.inside.close();
    this.render();
  }

  togglePlay() {
    const wasPlaying = this.playing;
    this.pause();
    if (wasPlaying) return this.render();
    const advance = () => {
      const last = this.position === this.route.length - 1;
      this.go(last ? 0 : this.position + 1, { playing: true });
      if (this.moment.asking || this.position === this.route.length - 1) this.togglePlay();
    };
    this.playing = setInterval(advance, PLAY_MILLISECONDS);
    advance();
  }

  pause() {
    clearInterval(this.playing);
    this.playing = null;
  }

  click(target, pixel) {
    const { asking, step } = this.moment;
    if (this.options.picking) return target && this.link.send({ type: "site", id: target.id });
    if (this.editor.click(target, pixel)) return;
    const site = this.moment.stop.plan?.byHand && this.siteAt(target, pixel);
    if (site) return this.link.send({ type: "hand", id: site.id });
    const option =
      asking && target && step.question.options.find(({ point }) => point === target.point);
    if (option && step.question.about === target.kind) this.answer(option);
    else this.selection.click(target, pixel);
  }

  // A client beside a site must not take the click that is meant to open it.
  siteAt(target, pixel) {
    return target?.kind === "facilities" ? target : this.pointer.pointAt(pixel, {}, ["facilities"]);
  }

  // After a click with the mouse, the space bar should play, not press that button again.
  afterClick(event) {
    if (event.detail && event.target.closest("button")) this.surface.focus({ preventScroll: true });
    if (!event.composedPath().includes(this.legend.menu)) this.legend.menu.open = false;
  }

  get selected() {
    return this.selection.current;
  }

  select(target) {
    this.selection.current = target;
    this.render();
  }

  escape() {
    if (this.inside.open) this.inside.close();
    else if (this.selected) this.select(null);
    else if (this.presenting) this.present(false);
    else this.editor.choose("select");
  }

  zoom(factor) {
    this.view.zoom(factor);
    this.render();
  }

  fit() {
    this.view.fit(this.scene);
    this.render();
  }

  present(on) {
    this.presenting = on && !this.options.bare;
    this.flipped &&= this.presenting || this.options.standalone;
    this.render();
  }

  toggleQuiz() {
    this.quiz = !this.quiz;
    this.answers.clear();
    this.render();
  }

  flipTheme() {
    this.flipped = !this.flipped;
    this.render();
  }
}
