// The legend, whose entries switch overlays, and the menu of all overlays.
import { button, h, refill, svg } from "../dom.js";
import { circle, cross, pin } from "../render/paths.js";
import { tint } from "../render/drawing.js";

// The swatches of overlays that are symbols.
const SYMBOLS = { kept: pin(18, 14, 0.8), stranded: cross(12, 7, 5), over: circle(12, 7, 5), loser: circle(12, 7, 5) };

export class Legend {
  constructor(player) {
    this.player = player;
    this.entries = h(".entries");
    this.choices = h(".menu");
    this.menu = h("details.drop", {}, h("summary", {}, "Overlays"), this.choices);
    this.element = h(".legend", {}, this.entries, this.menu);
  }

  render() {
    const { moment, scene, pins, options } = this.player;
    const shown = new Set(moment.marks.map((mark) => mark.layer));
    const planned = moment.extraMarks;
    const existing = new Set(
      [...scene.marks.filter((mark) => moment.exists(mark)), ...planned].map((mark) => mark.layer),
    );
    const { layers, spotlight } = moment.step;
    const usual = [...layers, ...spotlight, ...planned.map((mark) => mark.layer)];
    const names = Object.keys(scene.layers).filter((name) => existing.has(name));
    const toggle = (name) => () => {
      if (pins.has(name) && usual.includes(name) !== shown.has(name)) pins.delete(name);
      else pins.set(name, !shown.has(name));
      this.player.render();
    };
    const entry = (name, place) =>
      h(
        "button.entry",
        {
          type: "button",
          "aria-pressed": shown.has(name),
          "data-key": place + name,
          onclick: toggle(name),
        },
        this.swatch(scene.layers[name], SYMBOLS[name]),
        moment.label(name),
      );
    const listed = names.filter(
      (name) => shown.has(name) || (pins.has(name) && usual.includes(name)),
    );
    refill(
      this.entries,
      listed.map((name) => entry(name, "legend")),
    );
    const reset = () => {
      pins.clear();
      this.player.render();
    };
    this.menu.hidden = Boolean(options.bare);
    refill(
      this.choices,
      names.map((name) => entry(name, "menu")),
      h("p.quiet", {}, "More appear as the stages compute them."),
      button("Let each step choose", reset, { disabled: !pins.size }),
    );
  }

  swatch({ colour, line, fill }, symbol) {
    const stroke = this.player.scene.colours[colour][Number(this.player.dark)];
    const dashes =
      line.dash === "solid" ? "" : line.dash.replace(/(\d+)px/g, (_, size) => size * 0.6);
    const look = { stroke, "stroke-width": Math.min(2.5, line.width), "stroke-dasharray": dashes };
    if (!line.width) return h("strong", { style: `color:${stroke}`, "aria-hidden": "true" }, "#");
    const mark = fill
      ? svg("rect", {
          x: 2,
          y: 2,
          width: 20,
          height: 10,
          rx: 5,
          fill: tint(stroke, fill * 1.5),
          ...look,
        })
      : svg("path", { d: "M1 7h22", ...look });
    const frame = { viewBox: "0 0 24 14", class: "pm-swatch", "aria-hidden": "true" };
    return svg("svg", frame, symbol ? svg("path", { d: symbol, fill: stroke, ...look }) : mark);
  }
}
