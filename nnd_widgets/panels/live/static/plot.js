// The live plot. It paints the frames that Python sends, and does no mathematics of its own.
import { element, setText } from "./marks.js";
import { Link } from "./link.js";
import { MARGIN, View } from "./view.js";
import { Footer, download } from "./footer.js";

const TALLEST = 380;
const NARROWEST = 140; // Views that would be lower than this go one under another,
const STACKED = 230; // and are then no taller than this.
const PLAY_DELAY = 140;

// The size of each view in a row: all of one height, and each of its own shape.
function fit(row, width, tallest = TALLEST) {
  const margins = MARGIN.left + MARGIN.right;
  const shapes = row.reduce((sum, view) => sum + view.shape, 0);
  const height = Math.min(tallest, (width - margins * row.length) / shapes);
  if (height < NARROWEST && row.length > 1) {
    return row.flatMap((view) => fit([view], width, STACKED));
  }
  const whole = Math.max(40, Math.floor(height));
  return row.map((view) => ({ width: Math.floor(whole * view.shape), height: whole }));
}

class Plot {
  constructor(model, parent) {
    this.model = model;
    this.link = new Link(model, (waiting) => this.showSettled(waiting));
    this.root = element("div", "nnd-plot", parent);
    this.root.dataset.lmSuppressShortcuts = "true"; // Keys go to the plot, not to the notebook.
    this.error = element("pre", "nnd-error", this.root);
    this.error.setAttribute("role", "alert");
    this.rows = element("div", "nnd-rows", this.root);
    this.views = [];
    this.store = new Map();
    this.root.dataset.width = this.width = 700;
    this.root.dataset.drawn = this.drawn = 0;
  }

  receive() {
    const frame = JSON.parse(this.model.get("frame") || "null");
    if (!frame) return;
    const ids = frame.rows.flat().flatMap((view) => [...view.back, ...view.front]);
    const complete = ids.every((id) => id in frame.marks || this.store.has(id));
    this.link.answered(frame.reply);
    if (!complete) return this.link.ask("resend", { type: "resend" });
    this.store = new Map(ids.map((id) => [id, this.store.get(id) ?? JSON.parse(frame.marks[id])]));
    this.frame = frame;
    this.showViews();
    this.footer ??= new Footer(this.root, this.link, frame.code_open);
    this.footer.show(frame);
    if (!this.link.pending("save")) this.footer.saved();
    setText(this.error, frame.error);
    if (this.hovered && !this.hovered.spec.follows) setText(this.hovered.tip, "");
    this.root.dataset.drawn = ++this.drawn;
    this.scheduleAgain(frame.again);
    this.showSettled(Boolean(this.link.flying));
  }

  showSettled(waiting) {
    this.root.dataset.settled = !waiting && !this.frame?.again;
  }

  scheduleAgain(reason) {
    clearTimeout(this.timer);
    this.link.withdraw("again");
    if (!reason) return;
    const delay = reason === "play" ? PLAY_DELAY : 30;
    this.timer = setTimeout(() => this.link.ask("again", { type: "again" }), delay);
  }

  message(content, buffers) {
    if (content.file) download(content.file, buffers[0]);
    if ("tip" in content && this.hovered) setText(this.hovered.tip, content.tip);
    if (content.reply) this.link.answered(content.reply);
  }

  showViews() {
    const { rows, zoomed } = this.frame;
    const specs = rows.flat();
    const layout = rows.map((row) => row.length).join();
    if (layout !== this.layout) {
      this.views = specs.map((_, index) => this.views[index] ?? new View(this, index));
      const nodes = this.views.map((view) => view.node);
      this.rows.replaceChildren();
      for (const row of rows) {
        element("div", "nnd-row", this.rows).append(...nodes.splice(0, row.length));
      }
    }
    this.layout = layout;
    const sizes = rows.flatMap((row) => fit(row, this.width));
    specs.forEach((spec, i) => {
      this.views[i].show(spec, sizes[i], this.store, zoomed.includes(spec.name));
    });
  }

  // The notebook may keep a closed plot's node, which must then hold nothing.
  close() {
    clearTimeout(this.timer);
    this.link.close();
    this.root.replaceChildren();
    this.rows.replaceChildren();
    this.store.clear();
    Object.assign(this, { views: [], frame: null, footer: null, hovered: null });
  }

  resize(width) {
    if (width === 0 || width === this.width) return;
    this.root.dataset.width = this.width = width;
    if (this.frame) this.showViews();
  }
}

// ipywidgets gives a slider's knob no name, so each takes its slider's tooltip.
function nameSliders(panel) {
  for (const knob of panel.querySelectorAll("[role=slider]:not([aria-label])")) {
    const slider = knob.closest(".widget-slider, .widget-hslider");
    const titled = slider.title ? slider : slider.querySelector("[title]");
    if (titled) knob.setAttribute("aria-label", titled.title);
  }
}

export function render({ model, el }) {
  const plot = new Plot(model, el);
  const receive = () => plot.receive();
  const message = (content, buffers) => plot.message(content, buffers);
  model.on("change:frame", receive);
  model.on("msg:custom", message);

  let controls = null;
  const mutations = new MutationObserver(() => nameSliders(controls));
  const sizes = new ResizeObserver(([entry]) => {
    // On the next frame, since a change of height from here would be reported as a loop.
    requestAnimationFrame(() => plot.resize(Math.floor(entry.contentRect.width)));
    if (controls) return;
    controls = el.closest(".nnd-panel")?.querySelector(".nnd-controls");
    if (!controls) return;
    controls.dataset.lmSuppressShortcuts = "true";
    nameSliders(controls);
    mutations.observe(controls, { subtree: true, attributeFilter: ["role", "title", "class"] });
  });
  sizes.observe(plot.root);
  receive();

  return () => {
    sizes.disconnect();
    mutations.disconnect();
    plot.close();
    model.off("change:frame", receive);
    model.off("msg:custom", message);
  };
}
