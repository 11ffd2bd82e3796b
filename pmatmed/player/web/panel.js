// Beside the picture: what this step decides, the inequality behind it, and the pseudocode.
import { button, h, refill } from "./dom.js";
import { Inspector } from "./inspector.js";
import { EDITING_KEYS, KEYS } from "./keys.js";
import { quotaBars } from "./quotas.js";
import { paragraphs, rich } from "./text.js";

const QUOTAS_IN_SIGHT = 5;

export class Panel {
  unfolded = new Set();

  constructor(player) {
    this.player = player;
    this.story = h(".story", { "aria-live": "polite" });
    this.inspector = new Inspector(player);
    this.details = h(".details");
    const attributes = { "aria-label": "Explanation", tabindex: 0 };
    this.element = h("section.panel", attributes, this.story, this.inspector.element, this.details);
  }

  render() {
    const { moment, scene, options, route, position, editor } = this.player;
    const { step, asking } = moment;
    const { lesson } = route[position];
    const last = scene.route && position === route.length - 1;
    const actions = (options.actions ?? []).filter(
      ({ at }) => at === step.kind || (at === "end" && last && !asking),
    );
    refill(
      this.story,
      lesson && h(".lesson", {}, paragraphs(lesson)),
      asking
        ? this.question(step.question)
        : [this.verdict(), h("h2", {}, rich(step.title)), h(".text", {}, paragraphs(step.text))],
      this.player.inside.offer(),
      !asking && step.meters?.map(meter),
      last && !asking && scene.claims.length > 0 && claims(scene.claims),
      actions.map(({ label, event }) =>
        button(label, () => this.player.act(event), { class: "pm-primary" }),
      ),
    );
    this.inspector.render();
    const { code } = scene.stages[step.stage];
    const symbolsAt = (stop) => [...(stop.symbols ?? []), ...scene.steps[stop.step].symbols];
    const inSight = [...new Set(symbolsAt(route[position]))];
    const symbols = [...new Set([...inSight, ...step.codeSymbols])];
    const earlier = scene.route && new Set(route.slice(0, position).flatMap(symbolsAt));
    const fresh = earlier ? inSight.filter((at) => !earlier.has(at)) : [];
    const explain = (entries) =>
      terms(
        entries
          .map((at) => scene.glossary[at])
          .map((s) => [s.symbol, `**${s.name}.** ${s.meaning}`]),
      );
    const listing = code.length > 1 && pseudocode(code, step.lines);
    const checked = step.kind === "rounded" && scene.checks;
    refill(
      this.details,
      !asking && step.check && inequality(step.check),
      this.quotas(),
      !scene.route && listing,
      checked &&
        this.fold(
          "checks",
          `The proof, checked: ${checked.filter((c) => c.holds).length} of ${checked.length} hold`,
          () => checked.map(inequality),
        ),
      h(
        ".folds",
        {},
        scene.route && listing && this.fold("code", "Pseudocode", () => listing),
        symbols.length > 0 && this.fold("symbols", "Symbols", () => explain(symbols)),
        this.fold("alt", "Picture in words", () => h("p", {}, this.player.description)),
        this.fold("keys", "Keys", () => terms([...KEYS, ...(editor.enabled ? EDITING_KEYS : [])])),
      ),
      fresh.length > 0 && h(".fresh", {}, h("p.quiet", {}, "New symbols"), explain(fresh)),
    );
  }

  fold(key, summary, content) {
    const open = this.unfolded.has(key);
    const onclick = (event) => {
      event.preventDefault();
      this.unfolded[open ? "delete" : "add"](key);
      this.render();
    };
    return h(
      "details",
      { open },
      h("summary", { "data-key": key, onclick }, summary),
      open && content(),
    );
  }

  question({ prompt, options }) {
    const answer = (option) => this.player.answer(option);
    const choices = options.map((option, at) =>
      h(
        "button",
        { type: "button", "data-key": `option${at}`, onclick: () => answer(option) },
        rich(option.label),
      ),
    );
    return h(
      ".question",
      {},
      h("h2", {}, "Predict"),
      h("p", {}, rich(prompt)),
      options.length > 6
        ? this.fold("options", "Choose by name", () => h(".options", {}, choices))
        : h(".options", {}, choices),
      button("Show me", () => answer(null)),
    );
  }

  verdict() {
    const answer = this.player.answers.get(this.player.position);
    if (!answer) return null;
    const word = h("strong", {}, answer.correct ? "✓ Right. " : "✗ Not this time. ");
    return h(`p.verdict.${answer.correct ? "good" : "bad"}`, {}, word, rich(answer.feedback));
  }

  quotas() {
    const { scene, moment } = this.player;
    const table = () => quotaBars(scene, moment.known);
    return scene.quotas.length > QUOTAS_IN_SIGHT
      ? this.fold("quotas", "Use of each limit", table)
      : table();
  }
}

function inequality({ source, words, formula, numbers, holds, who }) {
  const counted = formula.startsWith("exceptions");
  return h(
    `.check.${holds ? "good" : "bad"}`,
    {},
    h("p.quiet", {}, `${source}: `, rich(words)),
    h(
      "p.formula",
      {},
      h("span", {}, counted ? "exceptions" : rich(formula)),
      h("span.numbers", {}, numbers, h("span.sign", {}, holds ? " ✓" : " ✗ fails")),
    ),
    who && h("p.quiet.who", {}, who),
  );
}

function meter({ label, value, words, bound, promise }) {
  const bar =
    bound &&
    h(
      "span.bar",
      {},
      h("span", { style: `width:${Math.min(100, (100 * value) / bound)}%` }),
      h("i", { style: `left:${100 / bound}%`, title: "1" }),
    );
  return h(
    ".meter",
    {},
    h("span.quiet", {}, label),
    h("strong", {}, `${words}×`),
    bar || h("span"),
    h("span.quiet", {}, promise),
  );
}

const pseudocode = (code, marked) =>
  h(
    "ol.code",
    { "aria-label": "Pseudocode" },
    code.map((line, at) =>
      h("li", { "aria-current": marked.includes(at) ? "step" : null }, rich(line)),
    ),
  );

const terms = (rows) =>
  h(
    "dl.terms",
    {},
    rows.map(([term, meaning]) => [h("dt", {}, rich(term)), h("dd", {}, rich(meaning))]),
  );

const claims = (list) =>
  h(
    ".claims",
    {},
    h("p.quiet", {}, "On the instance as it is now:"),
    list.map(({ words, holds }) =>
      h(
        `p.${holds ? "good" : "bad"}`,
        {},
        h("span.sign", {}, holds ? "✓ " : "✗ Not now: "),
        rich(words),
      ),
    ),
  );
