// Streamlit runs this on each change of data. It hands over to the module that the data names.
const mounted = new WeakMap();

export default function ({ data: { payload: data }, parentElement, setStateValue }) {
  if (!mounted.has(parentElement)) {
    // Every page is one level below the app's root, whatever prefix a proxy adds.
    const last = location.pathname.split("/").pop();
    const atRoot = last && data.base.split("/").includes(last);
    const root = new URL(atRoot ? `${location.pathname}/` : "./", location.href);
    const url = (folder, file) => new URL(`pmatmed/${data.folders[folder]}/${file}`, root).href;
    const loading = import(url("app", "app.js")).then((modules) => modules.default[data.module]);
    mounted.set(
      parentElement,
      loading.then((module) => module.mount(parentElement, url, root)),
    );
  }
  const ready = mounted.get(parentElement);
  ready.then((view) => view.update(data, (outbox) => setStateValue("outbox", outbox)));
  return () => {
    // Streamlit also calls this when two answers come close together, and the view must stay.
    if (parentElement.isConnected || !mounted.delete(parentElement)) return;
    ready.then((view) => view.destroy());
  };
}
