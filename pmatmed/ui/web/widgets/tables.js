// Streamlit's editable table ignores a change of selection while it believes the mouse to be
// elsewhere, and learns of the mouse's return only at its next drawing. So it loses the arrow keys,
// a tap on a laptop's screen, and on a busy machine the first half of a double click.

const TABLE = ".st-key-editor .stElementContainer:not([data-retained]) .dvn-scroller";

/**
 * If the mouse is outside the table's cells, tells the table that it is on its top left corner.
 * @param {PointerEvent} event
 * @returns {boolean} Whether the table was told so.
 */
function park(event) {
  const table = event.isTrusted && !event.buttons && document.querySelector(TABLE);
  if (!table) return false;
  const cells = (table.querySelector(".dvn-stack") ?? table).getBoundingClientRect();
  if (event.target === table && event.clientY < cells.bottom) return false;
  const { left, top } = table.getBoundingClientRect();
  // No real pointer has the id -1. The default, 0, is Firefox's mouse, which may be in a drag.
  const corner = { clientX: left + 2, clientY: top + 2, pointerId: -1 };
  table.dispatchEvent(new PointerEvent("pointermove", { ...corner, bubbles: true }));
  return true;
}

/**
 * A frame after a cell's editor closes, the table takes the focus, even from the next cell's editor.
 * @param {FocusEvent} event
 */
function keepEditorFocused({ target, relatedTarget: editor }) {
  const stolen = target instanceof Element && target.closest(".st-key-editor canvas");
  if (!(stolen instanceof HTMLElement && editor instanceof HTMLElement && editor.matches(".gdg-input"))) return;
  // It may be the closing editor itself. When that goes, the table must have the focus back.
  const handBack = () => !editor.isConnected && document.activeElement === document.body && stolen.focus();
  editor.addEventListener("focusout", () => setTimeout(handBack));
  setTimeout(() => editor.isConnected && editor.focus());
}

// The table listens on the document. Drags still reach it, since they may select past its edge.
export function keepTablesAwake() {
  document.body.addEventListener("pointermove", (event) => park(event) && event.stopPropagation());
  addEventListener("pointerup", park);
  addEventListener("focusin", keepEditorFocused);
}
