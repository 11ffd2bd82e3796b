// The strip of stages above the picture, and the step controls below it.
import { button, fill, h, icon, iconButton, refill } from "../dom.js";

export class Controls {
  constructor(player) {
    this.player = player;
    this.stages = h("nav.stages", { "aria-label": "Stages" });
    this.extras = h(".extras");
    this.top = h(".top", {}, this.stages, this.extras);
    this.play = iconButton("play", "Play", () => player.togglePlay());
    this.play.classList.add("pm-primary");
    const oninput = (event) => player.go(event.target.valueAsNumber);
    this.scrubber = h("input.scrubber", { type: "range", min: 0, "aria-label": "Step", oninput });
    this.count = h("span.count");
    this.back = [
      iconButton("first", "First step", () => player.go(0)),
      iconButton("back", "Back", () => player.step(-1)),
    ];
    this.forward = [
      iconButton("forward", "Forward", () => player.step(1)),
      iconButton("last", "Last step", () => player.go(Infinity)),
    ];
    this.bottom = h(".bottom", {}, this.back, this.play, this.forward, this.scrubber, this.count);
  }

  startOf(stage) {
    const { route, scene } = this.player;
    return route.findIndex((stop) => scene.steps[stop.step].stage === stage);
  }

  jump(place) {
    const start = this.startOf(Object.keys(this.player.scene.stages)[place]);
    if (start >= 0) this.player.go(start);
  }

  render() {
    const { player } = this;
    const { scene, moment, route, position, options, playing } = player;
    const stages = Object.entries(scene.stages).map(([stage, { label }], place) => {
      const missing = this.startOf(stage) < 0;
      if (stage === "beyond" && missing) {
        const offered = options.beyond && scene.checks;
        return (
          offered &&
          button(`+ ${label}`, () => player.request("beyond.0"), { class: "pm-optional" })
        );
      }
      const current = stage === moment.step.stage ? "step" : null;
      return button(label, () => this.jump(place), { disabled: missing, "aria-current": current });
    });
    refill(this.stages, stages);
    const quiz = { "aria-pressed": player.quiz, title: "Predict each decision before it is shown" };
    refill(
      this.extras,
      !player.presenting && player.course.overviewButton(),
      !scene.route && button("Quiz me", () => player.toggleQuiz(), quiz),
      (options.standalone || player.presenting) &&
        iconButton("theme", "Light or dark", () => player.flipTheme()),
      button(player.presenting ? "Leave" : "Present", () => player.present(!player.presenting), {
        "data-key": "present",
      }),
    );
    fill(this.play, icon(playing ? "pause" : "play"));
    this.play.ariaLabel = this.play.title = playing ? "Pause" : "Play";
    this.scrubber.max = route.length - 1;
    this.scrubber.value = position;
    this.count.textContent = `${position + 1} / ${route.length}`;
    for (const control of this.back) control.ariaDisabled = position === 0;
    for (const control of this.forward)
      control.ariaDisabled = position === route.length - 1 && !moment.asking;
  }
}
