// The player inside Streamlit: loading it, and carrying its events to Python without loss.
import { noteStep } from "./memory.js";

const RESEND_MILLISECONDS = 2000;
const POLL_MILLISECONDS = 400;
const SETTLE_MILLISECONDS = 250;

let assets;

// Streamlit's own charts overwrite window.Plotly, so the first reference is the one to keep.
function loadAssets(url) {
  const load = (tag, attributes) =>
    new Promise((onload, onerror) =>
      document.head.append(
        Object.assign(document.createElement(tag), attributes, { onload, onerror }),
      ),
    );
  return (assets ??= Promise.all([
    import(url("player", "player.js")),
    load("script", { src: url("plotly", "plotly.min.js") }).then(() => window.Plotly),
    load("link", { rel: "stylesheet", href: url("player", "player.css") }),
  ]));
}

// Streamlit drops events that come quickly. So each has a number, and every message repeats all
// those that Python has not acknowledged.
class Link {
  sender = `${Math.random()}`.slice(2);
  pending = [];
  count = 0;
  beat = 0;
  have = null;

  send(event) {
    if (this.step) this.pending.push({ type: "step", step: this.step, n: ++this.count });
    this.step = null;
    if (event) this.pending.push({ ...event, n: ++this.count });
    this.flush();
  }

  flush() {
    clearTimeout(this.resending);
    this.post({
      sender: this.sender,
      have: this.have,
      events: [...this.pending],
      beat: ++this.beat,
    });
    this.resending = setTimeout(() => this.pending.length && this.flush(), RESEND_MILLISECONDS);
  }

  // Python hears of a step only once the user rests on it.
  stepped(step, tell) {
    if (this.keeps) noteStep(this.keeps, step);
    if (!tell) return;
    this.step = step;
    clearTimeout(this.settling);
    this.settling = setTimeout(() => this.step && this.send(), SETTLE_MILLISECONDS);
  }

  stop() {
    for (const timer of [this.resending, this.settling, this.polling]) clearTimeout(timer);
  }
}

function pageIsDark() {
  const [r, g, b] = getComputedStyle(document.querySelector(".stApp"))
    .backgroundColor.match(/[\d.]+/g)
    .map(Number);
  return r + g + b < 384;
}

export async function mount(parent, url) {
  const [{ Player }, plotly] = await loadAssets(url);
  const link = new Link();
  const player = new Player(parent, plotly, pageIsDark, link);
  const themes = new MutationObserver(() => player.scene && player.render());
  themes.observe(document.querySelector(".stApp"), { attributeFilter: ["class"] });
  return {
    update({ scene, revision, options, sender, ack }, post) {
      link.post = post;
      link.keeps = options.keeps;
      if (sender === link.sender) link.pending = link.pending.filter((event) => event.n > ack);
      if (revision !== link.have && !scene) return link.flush();
      const shown = revision === link.have ? player.scene : scene;
      link.have = revision;
      player.show(shown, options);
      Object.assign(player.root.dataset, { revision, pending: link.pending.length });
      clearTimeout(link.polling);
      const poll = () => {
        link.flush();
        link.polling = setTimeout(poll, POLL_MILLISECONDS);
      };
      if (options.progress) link.polling = setTimeout(poll, POLL_MILLISECONDS);
    },
    destroy() {
      link.stop();
      themes.disconnect();
      player.destroy();
    },
  };
}
