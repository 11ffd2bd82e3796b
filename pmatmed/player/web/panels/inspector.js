// The selected point: what the stages so far say about it, and its fields to edit.
import { button, h, iconButton, refill } from "../dom.js";
import { factList } from "../interact/pointer.js";

const EDITED = /^(demand|radius|community|group|opening cost)\b/;

export class Inspector {
  constructor(player) {
    this.player = player;
    this.heading = h(".heading");
    this.facts = h("div");
    this.form = h(".form");
    this.element = h(
      "section.inspector",
      { "aria-label": "Selected point" },
      this.heading,
      this.facts,
      this.form,
    );
  }

  render() {
    const { selected, moment, editor, scene } = this.player;
    this.element.hidden = !selected;
    if (!selected) return (this.subject = null);
    const { kind, id, point } = selected;
    refill(
      this.heading,
      h("span", {}, kind === "clients" ? "Following " : "Facility ", h("bdi.name", {}, id)),
      editor.enabled &&
        kind === "facilities" &&
        iconButton("pin", "Keep this site open", () => editor.togglePin(selected), {
          "aria-pressed": scene.facilities.keep[point],
          "data-key": "keep",
        }),
      editor.enabled && button("Delete", () => editor.remove(selected)),
      iconButton("close", "Deselect", () => this.player.select(null)),
    );
    const facts = moment
      .facts(kind, point)
      .filter(([label]) => !(editor.enabled && EDITED.test(label)));
    // A goal sends the reader here for the fields; the facts use symbols that come later.
    refill(this.facts, !(moment.stop.title && moment.stop.goal) && factList(facts));
    // A field that is being typed in must outlive a new scene, so inputs are updated in place.
    const subject = `${editor.enabled} ${kind} ${point} ${scene.unit} ${JSON.stringify(scene.groups)}`;
    if (subject !== this.subject) refill(this.form, editor.enabled && this.fields(kind));
    for (const input of this.form.querySelectorAll("[name]")) {
      const busy = input === document.activeElement || this.player.link.pending.some(({ lazy }) => !lazy);
      if (subject !== this.subject || !busy) input.value = this.valueOf(input.name) ?? "";
    }
    this.subject = subject;
  }

  valueOf(name) {
    const { scene, selected } = this.player;
    const points = scene[selected.kind];
    if (name === "group") return scene.groups[points.group[selected.point]]?.name;
    if (name === "x" || name === "y") return points.place[selected.point][Number(name === "y")];
    return points[name][selected.point];
  }

  fields(kind) {
    const { scene, editor } = this.player;
    const field = (name, label, tag, attributes, children) =>
      h(
        "label",
        {},
        label,
        h(
          tag,
          { name, "data-key": name, onchange: (e) => this.commit(e.target), ...attributes },
          children,
        ),
      );
    const text = (name, label) =>
      field(name, label, "input", { type: "text", autocomplete: "off" });
    const number = (name, label, more) =>
      field(name, label, "input", { type: "number", step: "any", ...more });
    const groups = [
      h("option", { value: "" }, "none"),
      scene.groups.map(({ name }) => h("option", { value: name }, name)),
    ];
    return [
      text("id", "Name"),
      kind === "clients"
        ? [
            number("demand", "Demand", { min: 0 }),
            number("radius", scene.unit ? `Radius (${scene.unit})` : "Radius", { min: 0, placeholder: "no limit" }),
            text("community", "Community"),
          ]
        : [number("cost", "Cost", { min: 0 }), field("group", "Group", "select", {}, groups)],
      editor.movable && [
        number("x", scene.globe ? "Longitude" : "x"),
        number("y", scene.globe ? "Latitude" : "y"),
      ],
    ];
  }

  commit(input) {
    const { editor, selected } = this.player;
    if (!selected || (input.validity.badInput && !input.reportValidity())) return;
    const value =
      input.value === "" ? null : input.type === "number" ? input.valueAsNumber : input.value;
    editor.set(selected, { [input.name]: value });
    const free = value?.trim?.() && !this.player.scene[selected.kind].id.includes(value);
    if (input.name === "id" && free) selected.id = value;
  }
}
