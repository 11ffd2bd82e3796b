// Beside the picture: what this step decides, the inequality behind it, and the pseudocode.
import { button, h, refill } from "../dom.js";
import { Inspector } from "./inspector.js";
import { EDITING_KEYS, KEYS } from "../interact/keys.js";
import {
  changedNote,
  claimList,
  goalBox,
  lessonText,
  newSymbols,
  continueButton,
  siteToggles,
  lessonStatus,
  tally,
} from "../lessons/lesson.js";
import { QuotaBars } from "./quotas.js";
import { paragraphs, rich } from "../text.js";

const QUOTAS_IN_SIGHT = 5;

export class Panel {
  unfolded = new Set();

  constructor(player) {
    this.player = player;
    this.story = h(".story", { "aria-live": "polite" });
    this.inspector = new Inspector(player);
    this.quotaBars = new QuotaBars(player);
    this.details = h(".details");
    const attributes = { "aria-label": "Explanation", tabindex: 0 };
    this.element = h("section.panel", attributes, this.story, this.inspector.element, this.details);
  }

  render() {
    const { moment, scene, options } = this.player;
    const { title } = moment.stop;
    // With no solution there is no route, and the way back is needed most.
    const changed = options.course?.changed && (title || !scene.route) && changedNote(this.player);
    refill(this.story, changed, title ? this.taught() : this.told(), this.ending());
    this.inspector.render();
    this.renderDetails();
  }

  // The step in its own words, under any that a lesson adds.
  told() {
    const { step, stop, asking } = this.player.moment;
    return [
      stop.lesson && lessonText(stop),
      asking ? this.question(step.question) : [this.verdict(), this.stepWords()],
      this.tasks(),
      this.player.inside.entryButtons(),
      !asking && !stop.plan && step.meters?.map(meter),
      !asking && !stop.plan && step.surprises?.map(surprise),
    ];
  }

  // A stop that tells its own story.
  taught() {
    const { step, stop, asking } = this.player.moment;
    const surprises = (!asking && !stop.plan && !stop.goal && !stop.inside && step.surprises) || [];
    return [
      lessonText(stop),
      asking ? this.question(step.question) : this.verdict(),
      this.tasks(),
      stop.inside && this.player.inside.entryButtons(),
      !asking && newSymbols(stop),
      surprises.map(([question, answer]) =>
        this.fold(question, rich(question), () => h("p", {}, rich(answer))),
      ),
    ];
  }

  stepWords() {
    const { title, text, source, folds = [] } = this.player.moment.step;
    return [
      h("h2", {}, rich(title)),
      h(".text", {}, paragraphs(text)),
      source && h("p.quiet.source", {}, source),
      folds.map(([heading, words]) => this.fold(heading, heading, () => paragraphs(words))),
    ];
  }

  tasks() {
    const { stop, asking } = this.player.moment;
    return [
      !asking && stop.after && h(".after", {}, paragraphs(stop.after)),
      !asking && stop.goal && goalBox(this.player, stop.goal),
      stop.plan && tally(stop.plan),
    ];
  }

  ending() {
    const { moment, scene, options, route, position, course } = this.player;
    const last = scene.route && position === route.length - 1 && !moment.asking;
    const actions = (options.actions ?? []).filter(({ at }) => at === moment.step.kind);
    return [
      moment.stop.claims && !moment.asking && scene.claims.length > 0 && claimList(scene.claims),
      last && [lessonStatus(this.player), course.nextLessonButton()],
      !last && moment.stop.title && !moment.asking && continueButton(this.player),
      actions.map(({ label, event }) =>
        button(label, () => this.player.act(event), { class: "pm-primary" }),
      ),
    ];
  }

  renderDetails() {
    const { moment, scene, route, position, editor } = this.player;
    const { step, asking } = moment;
    const { title, plan } = moment.stop;
    const { code } = scene.stages[step.stage];
    const symbolsAt = (stop) => [
      ...(stop.symbols ?? []),
      ...(stop.title ? [] : scene.steps[stop.step].symbols),
    ];
    const inSight = [...new Set(symbolsAt(route[position]))];
    const symbols = [...new Set([...inSight, ...(title ? [] : step.codeSymbols)])];
    const earlier = scene.route && !title && new Set(route.slice(0, position).flatMap(symbolsAt));
    const fresh = earlier ? inSight.filter((at) => !earlier.has(at)) : [];
    const explain = (entries) =>
      terms(
        entries
          .map((at) => scene.glossary[at])
          .map((s) => [s.symbol, `**${s.name}.** ${s.meaning}`]),
      );
    const listing = code.length > 1 && pseudocode(code, step.lines);
    const checked = step.kind === "rounded" && !title && scene.checks;
    const inFull = () => {
      const check = step.check && inequality(step.check);
      return h(".full", {}, this.stepWords(), step.meters?.map(meter), check, listing);
    };
    refill(
      this.details,
      !asking && !title && step.check && inequality(step.check),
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
        plan?.byHand && this.fold("sites", "Open by name", () => siteToggles(this.player)),
        title && !asking && !plan && this.fold("full", "This step in full", inFull),
        scene.route && !title && listing && this.fold("code", "Pseudocode", () => listing),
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
    const titled = this.player.moment.stop.title;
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
      !titled && h("h2", {}, "Predict"),
      h("p", {}, rich(prompt)),
      options.length > 6
        ? this.fold("options", "Choose by name", () => h(".options", {}, choices))
        : h(".options", {}, choices),
      this.player.course.questionState === "done" && h("p.quiet", {}, "✓ You have done this one."),
      button("Show me", () => answer(null), { class: "pm-aside" }),
    );
  }

  verdict() {
    const { answers, position, moment } = this.player;
    const [answer, chosen] = [moment.answer, answers.get(position)];
    // After "Show me", a step's own words give the answer to its own question.
    if (!answer || !(chosen || moment.stop.title || moment.stop.question)) return null;
    const lead = answer.correct ? "✓ Right. " : "✗ Not this time. ";
    const again = () => {
      answers.delete(position);
      this.player.inside.show(moment.stop.inside ?? null);
    };
    const { prompt, options, about } = moment.step.question;
    const right = options.find(({ correct }) => correct);
    const solution = ["The answer is “", rich(right.label), "”."];
    const named = !about && !answer.correct && moment.stop.title;
    const explained =
      about && !answer.correct && moment.stop.title && right.feedback !== answer.feedback;
    return h(
      `.verdict.${answer.correct ? "good" : "bad"}`,
      {},
      moment.stop.title && h("p.quiet.asked", {}, rich(prompt)),
      h(
        "p",
        {},
        chosen && h("strong", {}, lead),
        !chosen && [solution, " "],
        rich(answer.feedback),
        named && [" ", solution],
        explained && [" ", rich(right.feedback)],
        !chosen?.correct && [" ", button("Try again", again, { class: "pm-aside" })],
      ),
    );
  }

  quotas() {
    const { scene, moment } = this.player;
    const [quotas, step] = moment.bars;
    const table = () => this.quotaBars.render({ ...scene, quotas }, step);
    return scene.quotas.length > QUOTAS_IN_SIGHT
      ? this.fold("quotas", "Use of each limit", table)
      : table();
  }
}

function inequality({ source, words, formula, numbers, holds, who }) {
  // A claim about sets has no numbers worth showing, unless it fails.
  const counted = formula.startsWith("exceptions");
  const sign = h("span.sign", {}, holds ? " ✓" : " ✗ fails");
  if (counted && holds) return h(".check.good", {}, h("p.quiet", {}, `${source}: `, rich(words), sign));
  return h(
    `.check.${holds ? "good" : "bad"}`,
    {},
    h("p.quiet", {}, `${source}: `, rich(words)),
    h(
      "p.formula",
      {},
      h("span", {}, counted ? "exceptions" : rich(formula)),
      h("span.numbers", {}, numbers, sign),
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

const surprise = ([question, answer]) =>
  h("p.surprise", {}, h("strong", {}, rich(question), " "), rich(answer));
