// Milliseconds from `act` until the player has a settled scene and the browser has painted it.
window.timed = async (act, needsServer) => {
  const { root } = document.querySelector(".pm-player").player;
  const [before, start] = [root.dataset.revision, performance.now()];
  const answered = new Promise((resolve) => {
    const settled = () => root.dataset.revision !== before && root.dataset.pending === "0";
    new MutationObserver(() => settled() && resolve()).observe(root, { attributes: true });
  });
  act();
  if (needsServer) await answered;
  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  return performance.now() - start;
};

window.timeNextRelease = () =>
  addEventListener("pointerup", () => (window.taken = timed(() => {}, true)), {
    once: true,
    capture: true,
  });
