// The first page: the lessons with the reader's progress, and the walkthroughs.
import { button, h } from "../../../player/web/dom.js";
import { FURTHER_PAGES } from "../../../player/web/lessons/course.js";
import { WHEN_DONE, nextLesson, syllabusView } from "../../../player/web/lessons/syllabus.js";
import { appLink } from "./app-links.js";

/** @import { Contents, Site } from "./main.js" */

/** What the course says once every lesson is done. @param {Contents} contents */
export function closingWords({ app }) {
  const links = Object.entries(FURTHER_PAGES).map(([to, label]) => appLink(label, `${app}/${to}`));
  return [
    h("p", {}, "Every lesson is done. ", app && "Now put it to work in the live app."),
    app && h(".further", {}, links),
  ];
}

/** @param {Site} site */
export function indexPage(site) {
  const { contents, progress } = site;
  const { title, lessons, walkthroughs } = contents;
  const next = nextLesson(lessons, progress);
  const place = Object.fromEntries(new URLSearchParams(site.lastPlace));
  const left = lessons.find((lesson) => lesson.name === place.lesson);
  const open = (/** @type {{name: string}} */ { name }) => site.visit({ lesson: name });
  const primary = { class: "pm-primary" };
  const start = left
    ? button(`Continue: ${left.title}`, () => site.visit(place), primary)
    : next && button("Start the course", () => open(next), primary);
  return h(
    ".index",
    {},
    h(
      "section",
      {},
      h("h1", {}, title),
      h(
        "p",
        {},
        "Where should a few clinics go, if no one may travel too far and each region has a quota? " +
          "These lessons follow Bajpai and Chekuri's algorithm for that problem, one picture at a time.",
      ),
      next ? h("p.quiet", {}, WHEN_DONE) : closingWords(contents),
      start,
      syllabusView(lessons, progress, open, () => site.forgetPlace()),
    ),
    h(
      "section.walkthroughs",
      {},
      h("h2", {}, "Walkthroughs"),
      h("p.quiet", {}, "Every step of the paper's algorithm, on an example."),
      walkthroughs.map(({ name, title: label, description }) =>
        h("a", { href: `#sample=${name}`, title: description }, h("strong", {}, label), h("span", {}, description)),
      ),
    ),
    h(
      "footer.quiet",
      {},
      "The algorithm is from Tanvi Bajpai and Chandra Chekuri, ",
      h("cite", {}, "Bicriteria Approximation Algorithms for Priority Matroid Median"),
      ", APPROX 2023. Made with pmatmed. ",
      appLink("Open the live app", contents.app),
    ),
  );
}
