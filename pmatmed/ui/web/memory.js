// The address bar and the tab's own storage: all that outlives a reload is kept here, not on the server.

const KEY = "pmatmed";
// The query that the page was loaded with: Streamlit may have cleared the address bar since.
const loadedWith = new URL(performance.getEntriesByType("navigation")[0]?.name ?? location.href);
const address = Object.fromEntries(loadedWith.searchParams);
const steps = { main: address.step };
let [latest, session, stored] = [null, null, true];

function read() {
  try {
    return JSON.parse(sessionStorage.getItem(KEY));
  } catch {
    return null;
  }
}

function write() {
  if (!latest?.restored) return;
  const withStep = ([name, query]) => [
    name,
    query && { ...query, ...(steps[name] && { step: steps[name] }) },
  ];
  const links = Object.fromEntries(Object.entries(latest.kept.links).map(withStep));
  const query = String(new URLSearchParams(links.main ?? {}));
  const fits = query && query.length <= latest.longest;
  history.replaceState(history.state, "", location.pathname + (fits ? `?${query}` : ""));
  try {
    sessionStorage.setItem(KEY, JSON.stringify({ ...latest.kept, links }));
    stored = Boolean(links.main);
  } catch {
    stored = fits;
  }
}

let writing;

// Browsers limit how often the address may change, so a run of steps is written once.
export function noteStep(name, step) {
  steps[name] = step;
  writing ??= setTimeout(() => {
    writing = null;
    write();
  }, 120);
}

addEventListener("beforeunload", (event) => {
  write();
  if (!stored) event.preventDefault();
});

export function mount() {
  return {
    update(data, post) {
      latest = data;
      if (data.restored) {
        session = data.session;
        return write();
      }
      const kept = read();
      for (const [name, query] of Object.entries(kept?.links ?? {})) steps[name] ??= query?.step;
      post({ session: data.session, kept, address, newer: session !== null });
    },
    destroy() {},
  };
}
