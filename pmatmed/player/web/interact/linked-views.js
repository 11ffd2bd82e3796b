// Players that show one instance side by side zoom and pan together.

/**
 * @typedef {{middle: number[], scale: number, fitted: number, free: boolean, steered: boolean}} View
 * @typedef {object} LinkedPlayer
 * @property {{twins?: string}} options Players with the same `twins` are linked.
 * @property {View} view The part of the plane on screen.
 * @property {() => void} drawSoon Draws at the next frame.
 * @property {string} [sharedView] The key of the last view that it shared or received.
 */

/**
 * Copies the player's view to the linked players, if the user has changed it since the last drawing.
 * @param {LinkedPlayer} player
 */
export function shareView(player) {
  const { view, options } = player;
  /** @param {View} of */
  const keyOf = (of) => (of.steered ? `${of.middle} ${of.scale / of.fitted}` : "fitted");
  const [before, now] = [player.sharedView ?? "fitted", keyOf(view)];
  player.sharedView = now;
  if (!options.twins || now === before) return;
  for (const root of document.querySelectorAll(".pm-player")) {
    const other = /** @type {Element & {player?: LinkedPlayer}} */ (root).player;
    if (!other || other === player || other.options.twins !== options.twins) continue;
    const scale = other.view.fitted * (view.scale / view.fitted);
    Object.assign(other.view, { middle: view.middle, scale, free: view.free, steered: view.steered });
    other.sharedView = keyOf(other.view);
    other.drawSoon();
  }
}
