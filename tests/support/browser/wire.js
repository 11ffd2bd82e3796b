// Runs before a test's page. It can hold back what the server says, or delay both directions at
// random, always in order, as a slow network would.
(() => {
  let seed = Number(/dawdle=(\d+)/.exec(location.protocol === "http:" ? document.cookie : "")?.[1]);
  const delay = () => {
    seed = (seed * 48271) % 2147483647;
    return [0, 0, 0, 20, 80, 300][seed % 6];
  };
  let gate = Promise.resolve();
  const wire = {
    sent: 0,
    /** @type {WebSocket[]} */
    sockets: [],
    forgetting: false,
    // Imitates a restart of the server: close the socket, and reconnect without the session's id.
    forget() {
      wire.forgetting = true;
      wire.sockets.at(-1)?.close();
    },
    stoppedAt: 0,
    /** @param {number} milliseconds */
    setClock(milliseconds) {
      wire.stoppedAt ||= Date.now();
      Date.now = () => wire.stoppedAt + milliseconds;
    },
    releaseFrames() {},
    holdFrames() {
      /** @type {FrameRequestCallback[]} */
      const due = [];
      const usual = requestAnimationFrame;
      Object.assign(window, { requestAnimationFrame: due.push.bind(due) });
      wire.releaseFrames = () => {
        Object.assign(window, { requestAnimationFrame: usual });
        for (const draw of due) draw(performance.now());
      };
    },
    release() {},
    hold() {
      gate = new Promise((resolve) => (wire.release = resolve));
    },
  };
  const lane = () => {
    let [last, lastAt] = [Promise.resolve(), 0];
    return (/** @type {() => unknown} */ deliver, /** @type {Promise<void>} */ held) => {
      // Messages of one burst share a delay, or a page of fifty elements would take seconds.
      const wait = seed && performance.now() - lastAt > 30 ? delay() : 0;
      lastAt = performance.now();
      const due = wait && new Promise((resolve) => setTimeout(resolve, wait));
      last = Promise.all([last, due, held]).then(() => void deliver());
    };
  };

  class SlowSocket extends WebSocket {
    #out = lane();

    /** @param {string} url @param {string[]} protocols */
    constructor(url, protocols) {
      super(url, wire.forgetting ? protocols.slice(0, 2) : protocols);
      wire.sockets.push(this);
      const inward = lane();
      this.addEventListener("message", (event) => {
        if (!event.isTrusted) return;
        event.stopImmediatePropagation();
        inward(() => this.dispatchEvent(new MessageEvent("message", { data: event.data })), gate);
      });
    }

    /** @override @param {Uint8Array<ArrayBuffer>} data */
    send(data) {
      const copy = data.slice();
      wire.sent += 1;
      this.#out(() => super.send(copy), Promise.resolve());
    }
  }
  // A drag's previews are fetched, and are counted and held like messages.
  const usualFetch = fetch;
  /** @param {Parameters<typeof fetch>} request */
  async function slowFetch(...request) {
    if (!String(request[0]).endsWith("/preview")) return usualFetch(...request);
    wire.sent += 1;
    const response = await usualFetch(...request);
    await gate;
    return response;
  }
  Object.assign(window, { wire, WebSocket: SlowSocket, fetch: slowFetch });
})();
