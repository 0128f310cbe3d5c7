// The box that starts a notebook, and the summary that ends it.
import { Box, add, addButton } from "./box.js";
import { literal } from "./literal.js";

const FINISHED = ["right", "undecided", "withheld"];
const BY_HAND = "Choose Run All to open the questions.";

class Progress extends Box {
  get parts() {
    return this.state.exercises.flatMap((exercise) => exercise.parts);
  }

  // The last cell that checks a part, since that is the one that counts.
  cellOf(part, sources = this.notebook.sources) {
    const call = (source) => source.replace(/^\s*#.*|\s/gm, "").replaceAll("'", '"');
    const checks = ([, source]) => call(source).includes(`check("${part.id}"`);
    return [...sources].findLast(checks)?.[0] ?? part.origin?.[0];
  }

  addLink(parent, part, text, className = "") {
    const onclick = (event) => {
      event.preventDefault();
      this.notebook.goTo(this.cellOf(part));
    };
    return add(parent, "a", className, { href: `#${part.id}`, textContent: text, onclick });
  }

  drawProgress(node) {
    const statuses = this.parts.map((part) => part.status);
    this.fill(node, statuses, () => {
      add(node, "strong", "", { textContent: this.state.headline });
      const bar = add(node, "div", "nnd-bar");
      for (const status of statuses) add(bar, "span").dataset.status = status;
    });
  }

  drawNotice(text) {
    this.fill(this.notice, text, (node) => (node.textContent = text));
  }
}

export class Start extends Progress {
  constructor(model, el) {
    super(model, el, "nnd-start");
    this.root.ariaLabel = "Start";
    const row = add(this.body, "div", "nnd-entry");
    if (this.state.student) {
      const label = add(row, "label", "nnd-field", { textContent: "Your id" });
      const { value } = this.state.student;
      this.student = add(label, "input", "", { type: "text", ariaLabel: "Your id", value });
      this.student.spellcheck = false;
      this.student.addEventListener("keydown", (event) => event.key === "Enter" && this.start());
      this.student.oninput = () => this.draw();
      this.student.onblur = () => this.isNewId && document.hasFocus() && this.start();
    }
    this.button = addButton(row, "Start", () => this.start(), "nnd-main");
    this.about = add(row, "span", "nnd-about");
    this.progress = add(this.body, "div", "nnd-progress");
    this.next = add(this.body, "div");
  }

  get isNewId() {
    return Boolean(this.student) && this.student.value.trim() !== this.state.student.value;
  }

  async start() {
    if (!this.cell || this.starting || this.closed) return;
    if (this.student?.value.trim() === "") return this.student.focus();
    const cells = [...this.notebook.sources.keys()];
    let first = cells.indexOf(this.state.cell) + 1;
    if (this.isNewId || this.cell.getSource() !== this.state.source) first -= 1;
    if (this.isNewId && this.cell.getSource() === this.state.source) {
      this.cell.setSource(this.state.student.slot.join(literal(this.student.value.trim())));
    }
    this.starting = true;
    this.update();
    await this.notebook.run(cells.slice(first)).finally(() => (this.starting = false));
    this.update();
  }

  draw() {
    const begun = this.parts.some((part) => part.ran) && !this.state.obstacle;
    const isOpen = this.parts.every((part) => part.ran) && begun && !this.isNewId;
    this.body.disabled = this.gone || !this.cell;
    this.button.hidden = isOpen;
    this.button.ariaDisabled = Boolean(this.starting);
    const about = this.student ? "Your numbers come from your id." : "This opens every question.";
    this.about.textContent = this.starting ? "Opening…" : isOpen && !this.student ? "" : about;
    this.progress.hidden = this.next.hidden = !begun;
    this.drawProgress(this.progress);
    const next = this.parts.find((part) => !FINISHED.includes(part.status));
    this.fill(this.next, next?.id, (node) => this.addLink(node, next, `Go to ${next.id}`));
    this.drawNotice(this.gone ? this.obstacle : this.cell ? "" : BY_HAND);
  }
}

export class LiveSummary extends Progress {
  constructor(model, el) {
    super(model, el, "nnd-summary");
    this.root.ariaLabel = "Summary";
    this.progress = add(this.body, "div", "nnd-progress");
    this.table = add(this.body, "div", "nnd-table");
    this.forecast = add(this.body, "div", "nnd-forecast");
    if (!this.state.forecast.length) return;
    add(this.forecast, "strong", "", { textContent: "What the grader will find" });
    this.findings = add(this.forecast, "ul");
    if (!this.cell) return;
    const row = add(this.forecast, "div", "nnd-entry");
    addButton(row, "Run again and save", () => this.rehearse(), "nnd-main");
    this.saved = add(row, "span", "nnd-about");
  }

  open() {
    let timer = null;
    const changed = () => {
      clearTimeout(timer);
      timer = setTimeout(() => this.update(), 200);
    };
    this.stops.push(this.notebook.watch(changed));
    return super.open();
  }

  // Do as the grader will: begin with an empty kernel, and run from the top.
  async rehearse() {
    await this.notebook.run([...this.notebook.sources.keys()], { afresh: true, endAt: this.state.cell });
    await this.notebook.save();
  }

  // Where the notebook no longer holds what was marked.
  get doubts() {
    const { sources } = this.notebook;
    if (!this.cell) return [];
    return this.parts.flatMap((part) => {
      const cell = this.cellOf(part, sources);
      if (!sources.has(cell) && (part.origin || !part.ran)) {
        return `${part.id} has no cell. Add one: ${this.state.name}.check("${part.id}", ...)`;
      }
      if (!part.ran) return `${part.id} is not counted here: its cell has not run, or has an error.`;
      if (!part.origin) return [];
      if (cell !== part.origin[0]) return `${part.id} has a later cell, and the grader takes that one.`;
      return sources.get(cell) === part.origin[1] ? [] : `${part.id} has changed since it was checked.`;
    });
  }

  draw() {
    const { exercises, forecast } = this.state;
    this.body.disabled = this.gone;
    this.drawProgress(this.progress);
    const looks = this.parts.map((part) => part.status);
    this.fill(this.table, looks, (node) => {
      for (const { id, title, parts } of exercises) {
        add(node, "b", "", { textContent: id, title });
        const row = add(node, "div");
        for (const part of parts) {
          const link = this.addLink(row, part, part.name, "nnd-chip");
          link.prepend(add(link, "span", "", { textContent: part.sign }));
          link.title = link.ariaLabel = `${part.id}: ${part.words}`;
          link.dataset.status = part.status;
        }
      }
    });
    if (this.findings) {
      const { doubts } = this;
      this.fill(this.findings, [forecast, doubts], (node) => {
        for (const textContent of forecast) add(node, "li", "", { textContent });
        for (const textContent of doubts) add(node, "li", "nnd-doubt", { textContent });
      });
    }
    if (this.saved) {
      this.saved.textContent = this.notebook.unsaved ? "The file is not saved yet." : "The file is saved.";
    }
    this.drawNotice(this.obstacle);
  }
}
