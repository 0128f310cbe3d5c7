// One pair of axes: its layers of marks, its ticks, its handles and its zoom buttons.
import { Layer, button, element, paintOf, setText, svg } from "./marks.js";
import { clamped, watchBackground, watchHandle } from "./gestures.js";

export const MARGIN = { left: 58, right: 12, top: 26, bottom: 38 };

export class View {
  constructor(plot, index) {
    this.plot = plot;
    this.index = index;
    this.handles = new Map();
    this.node = element("div", "nnd-view");
    this.axes = svg("svg", { class: "nnd-axes", "aria-hidden": "true" });
    this.node.append(this.axes);
    this.area = element("div", "nnd-area", this.node);
    Object.assign(this.area.style, { left: `${MARGIN.left}px`, top: `${MARGIN.top}px` });
    this.area.tabIndex = 0;
    this.area.setAttribute("role", "group");
    this.back = new Layer("nnd-layer", this.area);
    this.front = new Layer("nnd-layer", this.area);
    this.grips = element("div", "", this.area);
    const tools = element("div", "nnd-tools", this.area);
    this.home = button("Reset", "Reset view (0)", tools, () => this.reset());
    button("+", "Zoom in (+, or Ctrl and the wheel)", tools, () => this.zoom(1 / 1.5));
    button("−", "Zoom out (−)", tools, () => this.zoom(1.5));
    this.tip = element("div", "nnd-tip", this.area);
    watchBackground(this.area, this);
  }

  show(spec, size, store, zoomed) {
    this.spec = spec;
    this.size = size;
    if (!this.pending("zoom")) this.target = [spec.low, spec.high];
    this.area.dataset.corners = JSON.stringify([spec.low, spec.high]);
    this.home.hidden = !zoomed;
    const { title, xlabel, ylabel, ticks, axes, turns } = spec;
    const frame = JSON.stringify([size, title, xlabel, ylabel, ticks, axes, turns]);
    if (frame !== this.frame) this.showFrame();
    this.frame = frame;
    this.back.show(spec.back, store, size);
    this.front.show(spec.front, store, size);
    this.showHandles();
  }

  showFrame() {
    const { spec } = this;
    const { width, height } = this.size;
    const { left, right, top, bottom } = MARGIN;
    this.node.style.width = `${width + left + right}px`;
    this.node.style.height = `${height + top + bottom}px`;
    Object.assign(this.area.style, { width: `${width}px`, height: `${height}px` });
    this.area.classList.toggle("nnd-framed", spec.axes);
    this.area.classList.toggle("nnd-turns", spec.turns);
    const name = spec.title || `${spec.ylabel || "y"} against ${spec.xlabel || "x"}`;
    const keys = `Arrow keys ${spec.turns ? "turn" : "pan"}, plus and minus zoom, 0 resets.`;
    this.area.setAttribute("aria-label", `Plot: ${name}. ${keys}`);

    const nodes = [];
    const write = (text, attributes) => {
      nodes.push(Object.assign(svg("text", attributes), { textContent: text }));
    };
    let free = 0; // Where the last label ends. One that would run into it is left out.
    for (const [share, label] of spec.ticks[0]) {
      const x = left + share * width;
      nodes.push(svg("line", { x1: x, x2: x, y1: top, y2: top + height }));
      const half = 3.5 * label.length + 3;
      if (x - half < free) continue;
      write(label, { x, y: top + height + 11, class: "nnd-tick" });
      free = x + half;
    }
    for (const [share, label] of spec.ticks[1]) {
      const y = top + (1 - share) * height;
      nodes.push(svg("line", { x1: left, x2: left + width, y1: y, y2: y }));
      write(label, { x: left - 5, y, class: "nnd-tick nnd-tick-y" });
    }
    write(spec.title, { x: left + width / 2, y: top - 11, class: "nnd-title" });
    if (spec.axes) {
      write(spec.xlabel, { x: left + width / 2, y: top + height + 27 });
      const widest = Math.max(0, ...spec.ticks[1].map(([, label]) => label.length));
      const x = Math.max(8, left - 18 - 6.5 * widest);
      write(spec.ylabel, { transform: `translate(${x} ${top + height / 2}) rotate(-90)` });
    }
    this.axes.replaceChildren(...nodes);
  }

  showHandles() {
    const before = this.handles;
    this.handles = new Map();
    for (const spec of this.spec.handles) {
      const state = before.get(spec.setting) ?? this.newHandle();
      before.delete(spec.setting);
      this.handles.set(spec.setting, state);
      state.spec = spec;
      if (!state.gripped && !this.pending(`drag ${spec.setting}`)) state.at = spec.at;
      state.node.setAttribute("aria-label", spec.title);
      state.node.setAttribute("aria-description", `At ${spec.reading}. Arrow keys move it.`);
      state.node.style.setProperty("--color", paintOf(spec.color));
      state.node.style.setProperty("--radius", `${spec.size}px`);
      this.placeHandle(state);
    }
    for (const state of before.values()) state.node.remove();
  }

  newHandle() {
    const state = { node: element("button", "nnd-handle", this.grips) };
    state.node.type = "button";
    watchHandle(state.node, this, state);
    return state;
  }

  // A handle outside the window waits at the edge, from where it can be dragged back in.
  placeHandle(state) {
    const shares = this.toShare(state.at);
    const [u, v] = clamped(shares);
    state.node.classList.toggle("nnd-outside", Math.hypot(u - shares[0], v - shares[1]) > 1e-3);
    state.node.style.translate = `${u * this.size.width}px ${(1 - v) * this.size.height}px`;
  }

  share(event) {
    const box = this.area.getBoundingClientRect();
    return [(event.clientX - box.left) / box.width, (box.bottom - event.clientY) / box.height];
  }

  fromShare(shares, [low, high] = [this.spec.low, this.spec.high]) {
    return shares.map((share, axis) => low[axis] + share * (high[axis] - low[axis]));
  }

  toShare(at) {
    const { low, high } = this.spec;
    return at.map((value, axis) => (value - low[axis]) / (high[axis] - low[axis]));
  }

  ask(key, event) {
    this.plot.link.ask(`${this.index} ${key}`, { ...event, view: this.index });
  }

  pending(key) {
    return this.plot.link.pending(`${this.index} ${key}`);
  }

  moveTo(lowShares, highShares) {
    this.target = [lowShares, highShares].map((shares) => this.fromShare(shares, this.target));
    this.ask("zoom", { type: "zoom", corners: this.target });
  }

  pan([right, up]) {
    this.moveTo([-right, -up], [1 - right, 1 - up]);
  }

  zoom(factor, about = [0.5, 0.5]) {
    const corner = (end) => about.map((share) => share + (end - share) * factor);
    this.moveTo(corner(0), corner(1));
  }

  reset() {
    if (this.home === document.activeElement) this.area.focus({ preventScroll: true });
    this.ask("zoom", { type: "zoom", corners: null });
  }

  busy(on) {
    this.plot.root.classList.toggle("nnd-dragging", on);
    if (on) this.hideTip();
  }

  hover(shares) {
    const at = this.fromShare(shares);
    const [u, v] = shares;
    // Where the picture follows the pointer, a tip beside it would always be in the way.
    this.tip.classList.toggle("nnd-docked", this.spec.follows);
    const sides = [u > 0.55, v < 0.4].map((flipped) => (flipped ? "calc(-100% - 12px)" : "12px"));
    const place = `left:${u * 100}%; top:${(1 - v) * 100}%; translate:${sides.join(" ")}`;
    this.tip.style.cssText = this.spec.follows ? "" : place;
    this.plot.hovered = this;
    if (this.spec.follows) this.ask("follow", { type: "follow", at });
    this.ask("hover", { type: "hover", at });
  }

  hideTip() {
    this.plot.link.withdraw(`${this.index} hover`);
    if (this.plot.hovered === this) this.plot.hovered = null;
    setText(this.tip, "");
  }

  leave() {
    const wasOver = this.plot.hovered === this;
    this.hideTip();
    if (wasOver && this.spec.follows) this.ask("follow", { type: "follow", at: null });
  }
}
