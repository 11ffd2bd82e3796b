// Whether a finger on the canvas has a page to scroll.

// A page that overflows by less than this is meant to fit.
const SLACK = 24;

/**
 * @param {Element} element
 * @returns {boolean}
 */
export function scrollsWithPage(element) {
  const { position, overflowY } = getComputedStyle(element);
  const scroller = element === document.scrollingElement || ["auto", "scroll"].includes(overflowY);
  if (scroller && element.scrollHeight > element.clientHeight + SLACK) return true;
  if (position === "fixed") return false;
  // A page that frames this one cannot be measured, and most are long.
  return element.parentElement ? scrollsWithPage(element.parentElement) : window.top !== window;
}
