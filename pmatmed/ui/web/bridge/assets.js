// Loading the player, its style and plotly.js, once for the whole tab.

/** @typedef {(folder: string, file: string) => string} AssetUrl */

/** @type {Promise<{Player: any, small: any}> | undefined} */
let player;
/** @type {Promise<any> | undefined} */
let plotly;

/** @param {string} tag @param {Record<string, string>} attributes */
function load(tag, attributes) {
  return new Promise((resolve, reject) => {
    const element = Object.assign(document.createElement(tag), attributes);
    element.addEventListener("load", resolve);
    element.addEventListener("error", reject);
    document.head.append(element);
  });
}

/** The player's class and the small renderer. @param {AssetUrl} url */
export function loadPlayer(url) {
  return (player ??= Promise.all([
    import(url("player", "player.js")),
    import(url("player", "render/svg-renderer.js")),
    load("link", { rel: "stylesheet", href: url("player", "styles.css") }),
  ]).then(
    ([{ Player }, small]) => ({ Player, small }),
    (error) => {
      player = undefined;
      throw error;
    },
  ));
}

/** @param {AssetUrl} url */
export function loadPlotly(url) {
  // Streamlit's own charts overwrite window.Plotly, so the first reference is the one to keep.
  return (plotly ??= load("script", { src: url("plotly", "plotly.min.js") }).then(
    () => Reflect.get(window, "Plotly"),
    (error) => {
      plotly = undefined;
      throw error;
    },
  ));
}
