// A card. It writes her answer into its cell, and then asks the kernel to mark the cell's new code.
// So an answer is kept even if the kernel is busy, and the verdict is on just what the cell holds.
import { Link } from "link.js";
import { Box, add, addButton } from "./box.js";
import { FIELDS } from "./fields.js";
import { literal } from "./literal.js";

const PAUSE = 120; // Milliseconds without a key, before her text is read.
const EDITED = "The code of this cell has changed, and the code counts.";
const NOT_LATEST = "Another cell has since given an answer to this part. The last one counts.";
const NO_CELL = "Your answer is not saved: this editor does not allow it. Copy this into the cell:";

export class Card extends Box {
  constructor(model, el) {
    super(model, el, "nnd-card");
    const { id, field } = this.state;
    Object.assign(this.root.dataset, { part: id, field });
    this.root.ariaLabel = `Part ${id}`;
    this.link = new Link(model, () => {});
    this.question = add(this.body, "div", "nnd-question");
    this.entry = add(this.body, "div", "nnd-entry");
    if (FIELDS[field]) this.field = new FIELDS[field](add(this.entry, "div", "nnd-field"), this);
    const buttons = add(this.entry, "div", "nnd-buttons");
    addButton(buttons, "Check", () => this.check(), "nnd-main");
    this.hint = addButton(buttons, "Hint", () => this.link.ask("hint", { type: "hint" }));
    this.solve = addButton(buttons, "Solution", () => this.toggleSolution());
    this.reading = add(this.body, "div", "nnd-reading");
    this.verdict = add(this.body, "div", "nnd-verdict", { role: "status" });
    this.hints = add(this.body, "div", "nnd-hints", { ariaLive: "polite" });
    this.solution = add(this.body, "div", "nnd-solution", { ariaLive: "polite", hidden: true });
    this.adopt();
  }

  open() {
    this.listen("msg:custom", (reply) => this.receive(reply));
    this.entry.addEventListener("keydown", (event) => this.pressed(event));
    const field = this.entry.firstChild;
    field.addEventListener("focusout", (e) => field.contains(e.relatedTarget) || this.leave());
    // The toolbar's buttons take no focus, and Save or Run must find her answer in the cell.
    const outside = (event) => this.root.contains(event.target) || this.leave();
    const update = () => this.update();
    addEventListener("pointerdown", outside, true);
    this.cell?.changed.connect(update);
    this.stops.push(() => {
      removeEventListener("pointerdown", outside, true);
      this.cell?.changed.disconnect(update);
      this.link.stop(true);
    });
    return super.open();
  }

  // Take the kernel's answer as the one that the cell holds.
  adopt() {
    this.source = this.state.source;
    if (this.saved !== undefined && this.isDraft) return;
    if (this.field) this.field.value = this.state.value;
    this.saved = JSON.stringify(this.field?.value);
  }

  get isDraft() {
    return JSON.stringify(this.field?.value) !== this.saved;
  }

  get isEdited() {
    return Boolean(this.cell) && this.cell.getSource() !== this.source;
  }

  // Whether the kernel's verdict is on what she sees.
  get isCurrent() {
    return !this.isDraft && !this.isEdited && this.source === this.state.source;
  }

  pressed(event) {
    const { key, target, shiftKey, ctrlKey, metaKey, isComposing } = event;
    if (key === "Escape") return this.root.closest(".jp-Cell")?.focus();
    const submits = target.matches("input") || shiftKey || ctrlKey || metaKey;
    if (key !== "Enter" || isComposing || !submits) return;
    event.preventDefault();
    this.check();
  }

  edited() {
    clearTimeout(this.timer);
    const read = () => this.link.ask("read", { type: "read", text: this.field.value });
    if (this.field.isTyped) this.timer = setTimeout(read, PAUSE);
    this.draw();
  }

  leave() {
    if (this.isDraft || this.field?.isBehind) this.check({ onlyDraft: true });
  }

  check({ onlyDraft = false } = {}) {
    if (!this.field) return this.runCell();
    if (this.field.isBehind && !this.gone && !this.closed) {
      return void setTimeout(() => this.check({ onlyDraft }), 30);
    }
    if (this.isDraft && !this.isEdited) this.write();
    else if (onlyDraft || this.isEdited) return this.update();
    else if (this.state.field === "ticks" && this.state.verdict.status === "unanswered") this.write();
    this.mark();
  }

  write() {
    const { value } = this.field;
    const [before, after] = this.state.slot;
    this.source = before + (value.trim?.() === "" ? "..." : literal(value)) + after;
    this.saved = JSON.stringify(value);
    this.cell?.setSource(this.source);
  }

  mark() {
    clearTimeout(this.timer);
    this.link.withdraw("read");
    if (!this.gone) this.link.ask("check", { type: "check", source: this.source });
    this.update();
  }

  runCell() {
    if (this.cell) this.notebook.run([this.state.cell]);
  }

  saveNotebook() {
    this.leave();
    this.saveAgain = this.link.pending("check"); // to keep its verdict too
    super.saveNotebook();
  }

  setGone(gone) {
    super.setGone(gone);
    if (gone) this.leave();
    else if (this.source !== this.state.source) this.mark();
  }

  receive({ reply, reading, error = "" }) {
    this.link.answered(reply);
    this.error = error;
    this.draftReading = reading ?? this.draftReading;
    if (!this.isDraft) this.draftReading = null;
    if (this.saveAgain && !this.link.pending("check")) this.saveNotebook();
    this.update();
  }

  toggleSolution() {
    this.solution.hidden = !this.solution.hidden;
    if (!this.state.solution) this.link.ask("solution", { type: "solution" });
    this.draw();
  }

  draw() {
    const { state } = this;
    // Another view of this card, or another card of this cell, has written.
    if (state.source !== this.source && state.source === this.cell?.getSource()) this.adopt();
    this.root.dataset.status = this.isCurrent ? state.verdict.status : "unanswered";
    this.root.dataset.saved = !this.isDraft;
    this.body.disabled = Boolean(this.obstacle);
    this.fillMarkdown(this.question, state.question);
    this.field?.draw?.(this);
    this.drawReading();
    this.drawVerdict();
    this.drawHelp();
    this.drawNotice();
  }

  drawReading() {
    const isShown = this.field?.isTyped || this.state.field === "computed";
    const settled = !this.isDraft && this.source === this.state.source;
    const reading = settled ? this.state.reading : (this.draftReading ?? this.state.reading);
    this.fill(this.reading, isShown && { ...reading, settled }, (node, { text, latex, fault, place }) => {
      if (place) {
        const line = add(node, "code");
        line.append(place[0]);
        add(line, "mark", "", { textContent: place[1] || " " });
        line.append(place[2]);
      }
      if (fault && !settled) add(node, "span", "", { textContent: fault });
      if (!text && !latex) return;
      add(node, "span", "", { textContent: "Read as" });
      if (latex) this.notebook.typeset(add(node, "div", "", { textContent: `\\(${latex}\\)` }));
      else add(node, "code", "", { textContent: text });
    });
  }

  drawVerdict() {
    let { verdict } = this.state;
    if (this.isDraft) {
      const message = this.isEdited ? "" : this.field.advice;
      verdict = { status: "draft", sign: "✎", words: "Not saved yet", message };
    } else if (this.source !== this.state.source && !this.gone) {
      verdict = { status: "unanswered", sign: "…", words: "Checking", message: "" };
    } else if (!this.isCurrent || (verdict.status === "unanswered" && this.field)) {
      verdict = null;
    }
    this.fill(this.verdict, verdict, (node, { status, sign, words, message, points, picture }) => {
      node.dataset.status = status;
      add(node, "span", "nnd-sign", { textContent: sign, ariaHidden: "true" });
      const text = add(node, "div");
      const [first, ...detail] = message.split("\n");
      add(text, "strong", "", { textContent: `${words}.` }).after(` ${first}`);
      // Later lines may point at a place in the line above, so their columns must line up.
      if (detail.length) add(text, "pre", "", { textContent: detail.join("\n") });
      if (picture) add(text, "div", "", { innerHTML: picture }); // which the kit drew
      if (points) add(node, "span", "nnd-points", { textContent: points });
    });
  }

  drawHelp() {
    const { hints, all_hints, solvable, solution } = this.state;
    this.hint.hidden = !all_hints;
    this.hint.ariaDisabled = hints.length === all_hints; // `disabled` would drop the focus.
    hints.forEach((hint, i) => {
      if (this.hints.children[i]) return;
      const row = add(this.hints, "div");
      add(row, "b", "", { textContent: `Hint ${i + 1} of ${all_hints}` });
      this.fillMarkdown(add(row, "div"), hint);
    });
    this.solve.hidden = !solvable;
    this.solve.ariaExpanded = !this.solution.hidden;
    this.fillMarkdown(this.solution, solution);
  }

  drawNotice() {
    const unwritten = !this.cell && this.source !== this.state.ran && NO_CELL;
    const edited = this.isEdited && EDITED;
    const text = this.obstacle || this.error || edited || unwritten || (!this.state.latest && NOT_LATEST);
    this.fill(this.notice, text && [text, text === NO_CELL && this.source], (node) => {
      add(node, "span", "", { textContent: text });
      if (text === NO_CELL) add(node, "pre", "", { textContent: this.source });
      if (text === EDITED && this.field) addButton(node, "Run the cell", () => this.runCell());
    });
  }
}
