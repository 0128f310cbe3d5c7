// The entry point. This module is loaded once for all the boxes on a page.
import { Card } from "./card.js";
import { LiveSummary, Start } from "./progress.js";

let styles = null;

export function render({ model, el }) {
  styles ??= document.head.appendChild(document.createElement("style"));
  styles.textContent ||= model.get("_styles");
  const Box = { Card, LiveSummary, Start }[model.get("state").box];
  return new Box(model, el).open();
}
