// The keyboard. Stepping works from anywhere on the page; editing needs the canvas to have focus.

export const KEYS = [
  ["← →", "step back and forward (also Page Up and Page Down)"],
  ["Space", "play or pause"],
  ["Home, End", "first and last step"],
  ["1 to 8", "jump to a stage"],
  ["P, Esc", "start and leave the presentation"],
  ["+ − 0", "zoom in, zoom out, fit"],
  ["[ ]", "select the previous or next point"],
];
export const EDITING_KEYS = [
  ["Shift + arrows", "move the selected point, or else the cursor"],
  ["C, F", "add a client or a facility at the cursor"],
  ["Delete", "delete the selected point"],
  ["Ctrl + Z, Y", "undo and redo"],
];

const OWN_KEYS =
  "input, textarea, select, [contenteditable], [role=dialog], [role=listbox], [role=menu], [role=slider], [role=tab], [role=radio], [role=grid], [data-testid=stDataFrame]";
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

// A menu keeps the focus after a choice, but once closed it has no use for the stepping keys.
function belongsToTarget({ target, key }) {
  if (target.matches?.(".pm-scrubber")) return false;
  const closedMenu =
    target.matches?.(".pm-choice") && !(CSS.supports("selector(:open)") && target.matches(":open"));
  return closedMenu
    ? !/^(Arrow(Left|Right)|Page(Up|Down)| )$/.test(key)
    : target.closest?.(OWN_KEYS);
}

export function listenToKeys(player) {
  const handle = (event) => {
    if (!player.scene || event.altKey || belongsToTarget(event)) return;
    if (event.key === " " && event.target.closest?.("button, summary, a")) return;
    const onCanvas = event.target === player.surface;
    const action = editing(player, event, onCanvas) ?? viewing(player, event, onCanvas);
    if (!action) return;
    event.preventDefault();
    event.stopPropagation();
    action();
  };
  window.addEventListener("keydown", handle, { signal: player.signal, capture: true });
}

function editing(player, event, onCanvas) {
  const { editor, selected } = player;
  const key = event.key.toLowerCase();
  if (!editor.enabled) return null;
  if (event.ctrlKey || event.metaKey) {
    const type = { z: event.shiftKey ? "redo" : "undo", y: "redo" }[key];
    return type && (() => editor.send({ type }));
  }
  if (!onCanvas) return null;
  if (selected && ["delete", "backspace"].includes(key)) return () => editor.remove(selected);
  if (!editor.movable) return null;
  if (event.shiftKey && event.key in ARROWS) return () => editor.nudge(...ARROWS[event.key]);
  const kind = { c: "clients", f: "facilities" }[key];
  return kind && (() => editor.addAtCursor(kind));
}

function viewing(player, event, onCanvas) {
  if (event.ctrlKey || event.metaKey || (player.options.bare && !onCanvas)) return null;
  if (/^[1-8]$/.test(event.key)) return () => player.controls.jump(Number(event.key) - 1);
  const [back, forward] = [() => player.step(-1), () => player.step(1)];
  return {
    ...{ ArrowLeft: back, PageUp: back, ArrowRight: forward, PageDown: forward },
    " ": () => player.togglePlay(),
    Home: () => player.go(0),
    End: () => player.go(Infinity),
    p: () => player.present(!player.presenting),
    Escape: () => player.escape(),
    "+": () => player.zoom(1.4),
    "=": () => player.zoom(1.4),
    "-": () => player.zoom(1 / 1.4),
    0: () => player.fit(),
    "[": () => cycle(player, -1),
    "]": () => cycle(player, 1),
  }[event.key];
}

// The canvas takes the focus, so that the editing keys apply to the selected point.
function cycle(player, by) {
  player.selection.cycle(by);
  player.surface.focus({ preventScroll: true });
}
