// Streamlit's editable table ignores a change of selection while it believes the mouse to be
// elsewhere, and learns of the mouse's return only at its next drawing. So it loses the arrow keys,
// a tap on a laptop's screen, and on a busy machine the first half of a double click.

const TABLE = ".st-key-editor .stElementContainer:not([data-retained]) .dvn-scroller";

/**
 * A mouse that is off the table's cells is reported to be on its corner.
 * @param {PointerEvent} event
 * @returns {boolean} Whether it was.
 */
function park(event) {
  const table = event.isTrusted && !event.buttons && document.querySelector(TABLE);
  if (!table) return false;
  const cells = (table.querySelector(".dvn-stack") ?? table).getBoundingClientRect();
  if (event.target === table && event.clientY < cells.bottom) return false;
  const { left, top } = table.getBoundingClientRect();
  // No real pointer has this id. Firefox's mouse has the default, and may be dragging a point.
  const corner = { clientX: left + 2, clientY: top + 2, pointerId: -1 };
  table.dispatchEvent(new PointerEvent("pointermove", { ...corner, bubbles: true }));
  return true;
}

// The table listens on the document. It must hear of drags, which may select cells beyond its edge.
export function keepTablesAwake() {
  document.body.addEventListener("pointermove", (event) => park(event) && event.stopPropagation());
  addEventListener("pointerup", park);
}
