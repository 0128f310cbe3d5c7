// What cards and summaries share: drawing from the kernel's state, and saying when it is gone.
import { findCell, keepKeys, watchKernel } from "cell.js";
import { Notebook } from "./notebook.js";

const GONE =
  "The kernel has stopped, so nothing here works now. Your answers are still in their cells. " +
  "To go on, run the notebook again from its first cell.";
const RESTARTING = "The notebook is being run again from its first cell. Wait a moment.";

export function add(parent, tag, className = "", properties = {}) {
  const node = Object.assign(document.createElement(tag), properties);
  if (className) node.className = className;
  parent.append(node);
  return node;
}

export function addButton(parent, textContent, onclick, className = "") {
  return add(parent, "button", className, { type: "button", textContent, onclick });
}

// Leaving a box checks it. If its verdict came at once, it would move what she is clicking on.
let pressed = false;
const postponed = new Set();
addEventListener("pointerdown", () => (pressed = true), true);
for (const type of ["pointerup", "pointercancel"]) {
  const release = () => {
    pressed = false;
    for (const box of postponed) box.update();
    postponed.clear();
  };
  addEventListener(type, () => setTimeout(release), true);
}

export class Box {
  constructor(model, el, className) {
    this.model = model;
    this.notebook = new Notebook(model, el);
    this.cell = findCell(model, this.state.cell);
    this.root = add(el, "div", `nnd-box ${className}`, { role: "group" });
    keepKeys(this.root);
    this.body = add(this.root, "fieldset");
    this.notice = add(this.root, "div", "nnd-notice", { role: "status" });
    this.drawn = new Map();
    this.stops = [];
  }

  get state() {
    return this.model.get("state");
  }

  open() {
    this.listen("change:state", () => this.update());
    this.listen("change:stored", () => this.notebook.store(this.state.cell, this.model.get("stored")));
    this.root.addEventListener("keydown", (event) => {
      if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      this.saveNotebook();
    });
    this.stops.push(watchKernel(this.model, (gone) => gone === this.gone || this.setGone(gone)));
    return () => {
      this.closed = true;
      for (const stop of this.stops) stop();
    };
  }

  listen(name, handler) {
    this.model.on(name, handler);
    this.stops.push(() => this.model.off(name, handler));
  }

  saveNotebook() {
    this.notebook.save();
  }

  setGone(gone) {
    this.gone = gone;
    this.update();
  }

  // Why nothing can be entered, if that is so.
  get obstacle() {
    if (!this.gone) return this.state.obstacle;
    return this.notebook.isRunning ? RESTARTING : GONE;
  }

  update() {
    if (this.closed) return;
    if (pressed && this.drawn.size) postponed.add(this);
    else this.draw();
  }

  // Fill a node afresh, but only if what it is to show has changed.
  fill(node, content, fill) {
    const key = JSON.stringify(content);
    if (this.drawn.get(node) === key) return;
    this.drawn.set(node, key);
    node.replaceChildren();
    if (content) fill(node, content);
  }

  fillMarkdown(node, text) {
    this.fill(node, text, () => this.notebook.markdown(add(node, "div"), text));
  }
}
