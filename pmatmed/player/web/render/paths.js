// SVG path text, in pixels, for the shapes of explain/scene/marks.py and for the points.

const n = (value) => Math.round(value * 10) / 10;
const BEZIER = 0.5523;

export const polyline = (points) =>
  points.map(([x, y], k) => `${k ? "L" : "M"}${n(x)},${n(y)}`).join("");
const closed = (points) => `${polyline(points)}Z`;

export const box = (left, top, right, bottom) =>
  closed([
    [left, top],
    [right, top],
    [right, bottom],
    [left, bottom],
  ]);

export const diamond = (x, y, r) =>
  closed([
    [x + r, y],
    [x, y + r],
    [x - r, y],
    [x, y - r],
  ]);

// Plotly's paths have no arcs. Large circles take more pieces, to stay true to the pixel.
export function circle(x, y, r) {
  const pieces = r < 600 ? 4 : 16;
  const turn = (2 * Math.PI) / pieces;
  const pull = pieces === 4 ? BEZIER : (4 / 3) * Math.tan(turn / 4);
  const at = (angle, along) =>
    `${n(x + r * (Math.cos(angle) - along * Math.sin(angle)))},${n(y + r * (Math.sin(angle) + along * Math.cos(angle)))}`;
  let path = `M${at(0, 0)}`;
  for (let k = 0; k < pieces; k++) {
    path += `C${at(k * turn, pull)} ${at((k + 1) * turn, -pull)} ${at((k + 1) * turn, 0)}`;
  }
  return `${path}Z`;
}

// It bends to one side, so that two arrows between the same centres stay apart.
function arrow([ax, ay], [bx, by], size) {
  const length = Math.hypot(bx - ax, by - ay);
  if (length < 1) return "";
  const bend = [(ax + bx) / 2 + (by - ay) * 0.14, (ay + by) / 2 - (bx - ax) * 0.14];
  const heading = Math.atan2(by - bend[1], bx - bend[0]);
  const back = (from, angle, distance) => [
    from[0] - distance * Math.cos(angle),
    from[1] - distance * Math.sin(angle),
  ];
  const tip = back([bx, by], heading, Math.min(13 * size, length / 4));
  const wings = [back(tip, heading - 0.45, 13 * size), tip, back(tip, heading + 0.45, 13 * size)];
  return `M${n(ax)},${n(ay)}Q${n(bend[0])},${n(bend[1])} ${n(tip[0])},${n(tip[1])}${polyline(wings)}`;
}

function capsule(a, b, r) {
  const heading = Math.atan2(b[1] - a[1], b[0] - a[0]);
  const cap = ([x, y], start) =>
    Array.from({ length: 13 }, (_, k) => [
      x + r * Math.cos(start + (k * Math.PI) / 12),
      y + r * Math.sin(start + (k * Math.PI) / 12),
    ]);
  return closed([...cap(a, heading + Math.PI / 2), ...cap(b, heading - Math.PI / 2)]);
}

// One side of a pushpin, as [distance from its point, half its width there].
const PUSHPIN = [
  [0, 0.2],
  [7, 0.4],
  [7, 6],
  [11, 2.4],
  [17, 2.2],
  [18, 4.4],
  [19.5, 4.4],
];

// A pushpin that leans to the left, with its point at (x, y).
export function pin(x, y, size) {
  const outline = [...PUSHPIN, ...PUSHPIN.map(([along, across]) => [along, -across]).toReversed()];
  const unit = size * Math.SQRT1_2;
  return closed(
    outline.map(([along, across]) => [x - (along + across) * unit, y - (along - across) * unit]),
  );
}

export const cross = (x, y, r) =>
  [r, -r]
    .map((rise) =>
      polyline([
        [x - r, y - rise],
        [x + r, y + rise],
      ]),
    )
    .join("");

// Each takes the view, the size of the points, and then the shape's numbers.
export const SHAPES = {
  circle: (view, _, x, y, r) => circle(...view.toScreen(x, y), r * view.scale),
  diamond: (view, _, x, y, r) => diamond(...view.toScreen(x, y), r * view.scale),
  line: (view, _, x, y, u, v) => polyline([view.toScreen(x, y), view.toScreen(u, v)]),
  arrow: (view, size, x, y, u, v) =>
    arrow(view.toScreen(x, y), view.toScreen(u, v), Math.max(size, 0.7)),
  capsule: (view, size, x, y, u, v) =>
    capsule(view.toScreen(x, y), view.toScreen(u, v), 20 * Math.max(size, 0.6)),
  ring: (view, size, x, y) => circle(...view.toScreen(x, y), 11 * size),
  node: (view, size, x, y) => diamond(...view.toScreen(x, y), 7 * size),
  // In the top left corner of a facility's square, clear of its letter.
  pin(view, size, x, y) {
    const [[u, v], corner] = [view.toScreen(x, y), 10 * Math.max(size, 0.45)];
    return pin(u - corner, v - corner, Math.max(size, 0.75));
  },
  cross: (view, size, x, y) => cross(...view.toScreen(x, y), 10 * Math.max(size, 0.6)),
  polygon(view, _, ...numbers) {
    const corners = [];
    for (let k = 0; k < numbers.length; k += 2)
      corners.push(view.toScreen(numbers[k], numbers[k + 1]));
    return closed(corners);
  },
};
