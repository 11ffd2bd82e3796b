// Loading the player's style and plotly.js, once for the whole tab.

/** @typedef {(folder: string, file: string) => string} AssetUrl */

/** @type {Promise<unknown> | undefined} */
let style;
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

/** @param {AssetUrl} url */
export function loadStyle(url) {
  return (style ??= load("link", { rel: "stylesheet", href: url("app", "player.css") }).catch((error) => {
    style = undefined;
    throw error;
  }));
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
