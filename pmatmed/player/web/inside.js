// Shown in place of the map: the inside of a step.
import { h } from "./dom.js";

export class Inside {
  element = h("section.inside", { hidden: true });
  open = false;
  atCorner = false;
  offer() {}
  render() {}
  close() {}
}
