// Loads a page's data, which ../build.py wrote as a script that calls `pmatmedLoaded`.

/** @type {Map<Element | null, string>} What each script gave: gzipped JSON, in base64. */
const delivered = new Map();
const pmatmedLoaded = (/** @type {string} */ packed) => delivered.set(document.currentScript, packed);
Object.assign(globalThis, { pmatmedLoaded });

/** @param {string} src @returns {Promise<any>} Rejects if the file is missing or damaged. */
export async function loadData(src) {
  const script = Object.assign(document.createElement("script"), { src });
  await new Promise((resolve) => {
    for (const outcome of ["load", "error"]) script.addEventListener(outcome, resolve);
    document.head.append(script);
  });
  const packed = atob(delivered.get(script) ?? "");
  delivered.delete(script);
  script.remove();
  const bytes = new Blob([Uint8Array.from(packed, (char) => char.charCodeAt(0))]);
  return new Response(bytes.stream().pipeThrough(new DecompressionStream("gzip"))).json();
}
