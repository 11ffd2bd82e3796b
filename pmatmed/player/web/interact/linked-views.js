// Players that show one instance side by side keep one view between them.

/**
 * @typedef {{middle: number[], scale: number, fitted: number, free: boolean, steered: boolean}} View
 * @typedef {object} Twin
 * @property {{twins?: string}} options Those with the same `twins` share a view.
 * @property {View} view What is on screen.
 * @property {() => void} drawSoon Draws at the next frame.
 * @property {string} [sharedView] The view that it last gave to its twins, or took from one.
 */

/**
 * If the user has zoomed, panned or refitted this player since its last drawing, its twins follow.
 * @param {Twin} player
 */
export function shareView(player) {
  const { view, options } = player;
  const now = view.steered ? `${view.middle} ${view.scale / view.fitted}` : "fitted";
  const before = player.sharedView ?? "fitted";
  player.sharedView = now;
  if (!options.twins || now === before) return;
  for (const root of document.querySelectorAll(".pm-player")) {
    const twin = /** @type {{player?: Twin}} */ (/** @type {unknown} */ (root)).player;
    if (!twin || twin === player || twin.options.twins !== options.twins) continue;
    const scale = twin.view.fitted * (view.scale / view.fitted);
    Object.assign(twin.view, { middle: view.middle, scale, free: view.free, steered: view.steered });
    twin.sharedView = view.steered ? `${view.middle} ${scale / twin.view.fitted}` : "fitted";
    twin.drawSoon();
  }
}
