// Loading the player, its style and plotly.js, once for the whole tab.

/** @typedef {(folder: string, file: string) => string} AssetUrl */

/** @type {Promise<{Player: any, plotly: unknown}> | undefined} */
let loading;

/** @param {string} tag @param {Record<string, string>} attributes */
function load(tag, attributes) {
  return new Promise((resolve, reject) => {
    const element = Object.assign(document.createElement(tag), attributes);
    element.addEventListener("load", resolve);
    element.addEventListener("error", reject);
    document.head.append(element);
  });
}

/**
 * After a step, the canvas is drawn again when the event is queued and when it is answered. Plotly
 * would redraw every shape, which takes far longer than making the figure and comparing it.
 * @param {any} plotly
 */
function skipUnchangedRedraws(plotly) {
  /** @type {WeakMap<Element, string>} */
  const drawn = new WeakMap();
  return {
    ...plotly,
    /** @param {Element} plot @param {unknown[]} figure */
    react(plot, ...figure) {
      const text = JSON.stringify(figure);
      if (drawn.get(plot) !== text) plotly.react(plot, ...figure);
      drawn.set(plot, text);
    },
  };
}

/** @param {AssetUrl} url */
export function loadPlayer(url) {
  // Streamlit's own charts overwrite window.Plotly, so the first reference is the one to keep.
  const plotly = () =>
    load("script", { src: url("plotly", "plotly.min.js") }).then(() => Reflect.get(window, "Plotly"));
  return (loading ??= Promise.all([
    import(url("player", "player.js")),
    plotly(),
    load("link", { rel: "stylesheet", href: url("player", "styles.css") }),
  ]).then(
    ([{ Player }, library]) => ({ Player, plotly: skipUnchangedRedraws(library) }),
    (error) => {
      loading = undefined;
      throw error;
    },
  ));
}
