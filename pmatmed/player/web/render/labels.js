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
const ON_THE_SPOT = [[0, 0], ...ABOVE_FIRST];
const MOST = 90;
const LONGEST = 36;
// A label that must show, and has no room beside its point, tries these places further out.
const FURTHER = [1, 2, 3, 4].flatMap((lines) =>
  Array.from({ length: 16 }, (_, k) => [lines, (k * Math.PI) / 8]),
);
export const FONT = "'Source Sans', 'Source Sans Pro', system-ui, sans-serif";
const ruler = document.createElement("canvas").getContext("2d");

const escaped = (text) => text.replace(/[&<>]/g, (char) => `&#${char.charCodeAt(0)};`);
const overlap = (a, b) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];

// A label is {at, text, colour, size, gap, bold, kind, must, rank}, the highest rank first. `taken`
// holds boxes to keep clear. `lead` draws a line from a point to its label, where that is far off.
// `vital` holds those of the boxes that no label may cover, even as a last resort.
export function labelTrace(labels, taken, view, lead, vital = []) {
  const trace = { type: "scatter", mode: "text", x: [], y: [], text: [], hoverinfo: "skip" };
  trace.textfont = { color: [], size: [], weight: [], style: [] };
  const written = [];
  const write = (label, [x, y]) => {
    trace.x.push(x);
    trace.y.push(y);
    trace.text.push(escaped(label.text));
    trace.textfont.color.push(label.colour);
    trace.textfont.size.push(label.size);
    trace.textfont.weight.push(label.bold ? 700 : 400);
    trace.textfont.style.push(label.italic ? "italic" : "normal");
  };
  const settle = (label, boxes, avoided) => {
    const fits = (box) => inside(box, view) && !avoided.some((other) => overlap(box, other));
    const box = trace.x.length < MOST && boxes.find(fits);
    if (!box) return null;
    taken.push(box);
    written.push(box);
    write(label, [(box[0] + box[2]) / 2, (box[1] + box[3]) / 2]);
    return box;
  };
  // A point may be covered, as a last resort; another label never.
  const squeeze = (label) => {
    const [x, y] = label.at;
    const reachable = (box) => !crosses(label.at, nearest(box, label.at), written);
    const options = inside([x, y, x, y], view) ? further(label).filter(reachable) : [];
    const clear = [...written, ...vital];
    let box = settle(label, options, taken);
    if (!box && settle(label, beside(label), clear)) return;
    box ||= vital.length ? settle(label, options, clear) : null;
    if (!box) return;
    const end = nearest(box, label.at);
    taken.push(...dots(label.at, end));
    lead(label, end);
  };
  const shown = labels.slice(0, 4 * MOST).map(measured);
  for (const rank of new Set(shown.map((label) => label.rank))) {
    const left = [];
    for (const label of shown.filter((other) => other.rank === rank)) {
      if (trace.x.length >= MOST) break;
      if (label.kind === "fixed") write(label, label.at);
      else if (!settle(label, beside(label), taken) && label.must) left.push(label);
    }
    left.forEach(squeeze);
  }
  return trace;
}

function measured(label) {
  const letters = [...label.text];
  if (label.kind === "fixed") return label;
  const text = letters.length > LONGEST ? `${letters.slice(0, LONGEST - 1).join("")}…` : label.text;
  const half = [textWidth(text, label.size, label.bold) / 2 + 2, label.size * 0.55];
  return { ...label, text, half };
}

export function textWidth(text, size, bold = false) {
  ruler.font = `${bold ? 700 : 400} ${size}px ${FONT}`;
  return ruler.measureText(text).width;
}

function boxAt({ at: [x, y], half: [wide, tall] }, [dx, dy], reach) {
  const [cx, cy] = [x + dx * (reach + wide), y + dy * (reach + tall)];
  return [cx - wide, cy - tall, cx + wide, cy + tall];
}

const beside = (label) =>
  ({ label: ABOVE_FIRST, value: BELOW_FIRST, town: ON_THE_SPOT }[label.kind] ?? SIDES).map(([dx, dy]) =>
    boxAt(label, [dx, dy], dx && dy ? label.gap * 0.75 : label.gap),
  );

const further = (label) =>
  FURTHER.map(([lines, angle]) =>
    boxAt(label, [Math.cos(angle), Math.sin(angle)], label.gap + lines * label.size * 0.8),
  );

const inside = (box, view) =>
  box[0] > 0 && box[1] > 0 && box[2] < view.width && box[3] < view.height;

const nearest = (box, at) => at.map((v, axis) => Math.min(Math.max(v, box[axis]), box[axis + 2]));

// A line, as a row of small boxes.
const dots = ([x, y], [u, v]) =>
  [0.2, 0.4, 0.6, 0.8].map((t) => {
    const [px, py] = [x + t * (u - x), y + t * (v - y)];
    return [px - 1, py - 1, px + 1, py + 1];
  });

// Small boxes that cover an SVG path, for labels to keep clear of.
export function boxesAlong(path) {
  if (!path) return [];
  const line = document.createElementNS("http://www.w3.org/2000/svg", "path");
  line.setAttribute("d", path);
  const length = line.getTotalLength();
  const count = Math.min(200, Math.ceil(length / 6));
  return Array.from({ length: count + 1 }, (_, k) => {
    const { x, y } = line.getPointAtLength((length * k) / (count || 1));
    return [x - 2, y - 2, x + 2, y + 2];
  });
}

const crosses = (from, to, boxes) =>
  dots(from, to).some((dot) => boxes.some((box) => overlap(dot, box)));
