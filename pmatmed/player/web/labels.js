// Places labels beside their points, most important first, leaving out those that would collide.

const SIDES = [
  [1, 0],
  [-1, 0],
  [0, -1],
  [0, 1],
  [1, -1],
  [-1, -1],
  [1, 1],
  [-1, 1],
];
const BELOW_FIRST = [[0, 1], [0, -1], ...SIDES];
const ABOVE_FIRST = [[0, -1], ...SIDES];
const MOST = 90;
const LONGEST = 26;

const escaped = (text) => text.replace(/[&<>]/g, (char) => `&#${char.charCodeAt(0)};`);
const overlap = (a, b) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];

// A label is {at, text, colour, size, gap, bold, kind, must}. `taken` holds boxes to keep clear.
export function labelTrace(labels, taken, view) {
  const trace = { type: "scatter", mode: "text", x: [], y: [], text: [], hoverinfo: "skip" };
  trace.textfont = { color: [], size: [], weight: [] };
  for (const label of labels.slice(0, 4 * MOST)) {
    const letters = [...label.text];
    const text =
      letters.length > LONGEST ? `${letters.slice(0, LONGEST - 1).join("")}…` : label.text;
    const spot = label.kind === "fixed" ? label.at : place(label, text, taken, view);
    if (!spot || trace.x.length >= MOST) continue;
    trace.x.push(spot[0]);
    trace.y.push(spot[1]);
    trace.text.push(escaped(text));
    trace.textfont.color.push(label.colour);
    trace.textfont.size.push(label.size);
    trace.textfont.weight.push(label.bold ? 700 : 400);
  }
  return trace;
}

function place({ at: [x, y], size, gap, bold, kind, must }, text, taken, view) {
  const [halfWidth, halfHeight] = [text.length * size * (bold ? 0.29 : 0.265) + 2, size * 0.55];
  const options = { label: ABOVE_FIRST, value: BELOW_FIRST }[kind] ?? SIDES;
  const boxes = options
    .map(([dx, dy]) => {
      const reach = dx && dy ? gap * 0.75 : gap;
      const [cx, cy] = [x + dx * (reach + halfWidth), y + dy * (reach + halfHeight)];
      return [cx - halfWidth, cy - halfHeight, cx + halfWidth, cy + halfHeight];
    })
    .filter((box) => box[0] > 0 && box[1] > 0 && box[2] < view.width && box[3] < view.height);
  const box =
    boxes.find((option) => !taken.some((other) => overlap(option, other))) ?? (must && boxes[0]);
  if (!box) return null;
  taken.push(box);
  return [(box[0] + box[2]) / 2, (box[1] + box[3]) / 2];
}
