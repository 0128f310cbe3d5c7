// The live plot. It paints the frames that Python sends, and does no mathematics of its own.
import { keepKeys, watchKernel } from "./cell.js";
import { element, setText } from "./marks.js";
import { Link } from "./link.js";
import { View } from "./view.js";
import { Footer, download } from "./footer.js";
import { fit } from "./fitting.js";
import { keepRecord } from "./keeping.js";

const PLAY_DELAY = 140;
const STILL_DELAY = 600; // Drawing a still holds the kernel up, so it waits for the hand to rest.
const TALLEST_PANEL = 760;
const AROUND_NOTEBOOK = 110; // The height of JupyterLab's menus, tabs and status bar.
const GONE = "This panel has lost its kernel, so it cannot change. Run its cell to bring it back.";
const UNSAVED = "Your changes cannot be saved here. To keep them, press Python and copy the line.";

class Plot {
  constructor(model, parent) {
    this.model = model;
    this.link = new Link(model, (waiting) => this.showSettled(waiting));
    this.root = element("div", "nnd-plot", parent);
    keepKeys(this.root);
    this.notice = element("div", "nnd-notice", this.root);
    this.notice.setAttribute("role", "status");
    this.error = element("pre", "nnd-error", this.root);
    this.error.setAttribute("role", "alert");
    this.rows = element("div", "nnd-rows", this.root);
    this.views = [];
    this.store = new Map();
    this.root.dataset.width = this.width = 700;
    this.root.dataset.drawn = this.drawn = 0;
    this.room = Infinity; // The height that the views may take.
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
    this.unkept = frame.memory;
    this.showSettled(Boolean(this.link.flying));
  }

  showSettled(waiting) {
    const settled = !waiting && !this.frame?.again;
    if (this.root.dataset.settled !== `${settled}`) this.root.dataset.settled = settled;
    if (!waiting && this.unkept) {
      setText(this.notice, keepRecord(this.model, this.unkept) ? "" : UNSAVED);
      this.unkept = null;
    }
    clearTimeout(this.stillTimer);
    if (!settled || !this.frame?.memory?.still_is_old) return;
    this.stillTimer = setTimeout(() => {
      if (this.panel?.matches(":active")) this.showSettled(false);
      else this.link.ask("still", { type: "still" });
    }, STILL_DELAY);
  }

  // With no kernel, a control that moved would sit beside a picture that had not.
  showGone(gone = this.gone) {
    const changed = gone !== Boolean(this.gone);
    this.gone = gone;
    const { startOver, saves } = this.footer ?? {};
    for (const node of [this.controls, this.rows, startOver, saves]) if (node) node.inert = gone;
    if (!changed) return;
    setText(this.notice, gone ? GONE : "");
    this.link.stop(gone);
    if (!gone) this.link.ask("resend", { type: "resend" });
    else if (this.frame) this.showViews(); // A handle goes back to where the picture has it.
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
    if ("tip" in content && this.hovered) {
      const { tip, spec } = this.hovered;
      setText(tip, spec.follows ? content.tip.replaceAll("\n", "    ") : content.tip);
    }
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
    const sizes = fit(rows, this.width, this.room);
    specs.forEach((spec, i) => {
      this.views[i].show(spec, sizes[i], this.store, zoomed.includes(spec.name));
    });
  }

  // The notebook may keep a closed plot's node, which must then hold nothing.
  close() {
    clearTimeout(this.timer);
    clearTimeout(this.stillTimer);
    this.link.stop(true);
    this.root.replaceChildren();
    this.rows.replaceChildren();
    this.store.clear();
    Object.assign(this, { views: [], frame: null, footer: null, hovered: null });
    Object.assign(this, { panel: null, controls: null });
  }

  // The whole panel is to fit the window, with a line to spare for a message.
  resize() {
    const width = Math.floor(this.root.getBoundingClientRect().width);
    if (width === 0 || !this.frame) return;
    if (width !== this.width) {
      this.root.dataset.width = this.width = width;
      this.showViews();
    }
    const passing = this.root.querySelectorAll(".nnd-notice, .nnd-error, .nnd-warning, .nnd-drawer");
    const rest = [this.rows, ...passing].reduce(
      (height, node) => height - node.offsetHeight,
      (this.panel ?? this.root).offsetHeight,
    );
    const room = Math.min(innerHeight - AROUND_NOTEBOOK, TALLEST_PANEL) - rest - 20;
    if (!(Math.abs(room - this.room) < 25)) this.room = room; // One line of text moves nothing.
    this.showViews();
  }
}

// ipywidgets gives a slider's knob no name, so each takes its name and value from the tooltip.
function nameSliders(controls) {
  for (const knob of controls.querySelectorAll("[role=slider]")) {
    const slider = knob.closest(".widget-slider, .widget-hslider");
    const title = slider.title || slider.querySelector("[title]")?.title || "";
    title.split(" = ", 2).forEach((text, i) => {
      const name = ["aria-label", "aria-valuetext"][i];
      if (text && knob.getAttribute(name) !== text) knob.setAttribute(name, text);
    });
  }
}

export function render({ model, el }) {
  const plot = new Plot(model, el);
  const receive = () => plot.receive();
  const message = (content, buffers) => plot.message(content, buffers);
  model.on("change:frame", receive);
  model.on("msg:custom", message);

  const mutations = new MutationObserver(() => nameSliders(plot.controls));
  let fitted = "";
  const resize = () => {
    // The plot's own height is left out, or a message that came and went would move the views.
    const sizes = `${plot.root.offsetWidth} ${plot.controls?.offsetHeight} ${innerHeight}`;
    // On the next frame, since a change of height from here would be reported as a loop.
    if (sizes !== fitted) requestAnimationFrame(() => plot.resize());
    fitted = sizes;
  };
  const sizes = new ResizeObserver(() => {
    resize();
    if (plot.controls) return;
    plot.panel = el.closest(".nnd-panel");
    plot.controls = plot.panel?.querySelector(".nnd-controls");
    if (!plot.controls) return;
    keepKeys(plot.controls);
    plot.showGone();
    nameSliders(plot.controls);
    const attributeFilter = ["role", "title", "class", "aria-valuetext"];
    mutations.observe(plot.controls, { subtree: true, childList: true, attributeFilter });
    sizes.observe(plot.controls);
  });
  sizes.observe(plot.root);
  addEventListener("resize", resize);
  receive();
  const unwatch = watchKernel(model, (gone) => plot.showGone(gone));

  return () => {
    unwatch();
    removeEventListener("resize", resize);
    sizes.disconnect();
    mutations.disconnect();
    plot.close();
    model.off("change:frame", receive);
    model.off("msg:custom", message);
  };
}
