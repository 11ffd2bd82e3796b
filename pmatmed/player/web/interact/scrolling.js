// Finds out whether a swipe on the canvas could scroll the page.

// An overflow of up to this many pixels does not count as scrolling.
const SLACK = 24;

/** @param {Element} element @returns {boolean} */
export function scrollsWithPage(element) {
  const { position, overflowY } = getComputedStyle(element);
  const scroller = element === document.scrollingElement || ["auto", "scroll"].includes(overflowY);
  if (scroller && element.scrollHeight > element.clientHeight + SLACK) return true;
  if (position === "fixed") return false;
  // Inside an iframe the outer page cannot be measured, so it is assumed to scroll.
  return element.parentElement ? scrollsWithPage(element.parentElement) : window.top !== window;
}
