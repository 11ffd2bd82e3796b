// Keeps a page's errors for the test to read: WebKit's driver has no other way to report them.
/** @type {string[]} */
const faults = [];
Object.assign(window, { faults });
addEventListener("error", (event) => faults.push(event.error?.stack ?? event.message));
addEventListener("unhandledrejection", (event) => faults.push(String(event.reason)));
