// Decompresses and starts a notebook's player; on failure, the text summary stays visible. This is
// a classic script, because the import map must be in place before any module loads.
(async () => {
  const packed = atob(document.getElementById("packed")?.textContent ?? "");
  const bytes = new Blob([Uint8Array.from(packed, (char) => char.charCodeAt(0))]);
  const unpacked = new Response(bytes.stream().pipeThrough(new DecompressionStream("gzip")));
  /** @type {{modules: Record<string, string>, style: string, scene: unknown}} */
  const { modules, style, scene } = await unpacked.json();
  const imports = Object.fromEntries(
    Object.entries(modules).map(([name, source]) => [
      name,
      `data:text/javascript;charset=utf-8,${encodeURIComponent(source)}`,
    ]),
  );
  const map = { type: "importmap", textContent: JSON.stringify({ imports }) };
  document.head.append(Object.assign(document.createElement("script"), map));
  const { start } = await import(imports["pmatmed/notebook/notebook.js"]);
  document.head.append(Object.assign(document.createElement("style"), { textContent: style }));
  start(document.querySelector("main"), scene);
})();
