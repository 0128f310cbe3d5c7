// The marking page. It moves on at once, and the kernel saves behind it and says when it has.
// The only HTML that it is given comes from marking.html, in which students' text is escaped.

import { keepKeys, watchKernel } from "../../panels/live/static/cell.js";

const LETTERS = "abcdefghijklmnopqrstuvwxyz";
const FRAME = `
<div class="row">
  <h1></h1>
  <label>Question <select></select></label>
  <label><input type="checkbox" name="everything"> Show all answers</label>
  <label><input type="checkbox" name="hide"> Hide names</label>
</div>
<div class="strip" role="group" aria-label="Answers"></div>
<div class="pile"></div>
<form hidden><fieldset>
  <div class="row">
    <label>Mark<input name="mark" inputmode="decimal" autocomplete="off"></label>
    <label class="comment">Comment<textarea name="comment"></textarea></label>
    <label>Days late<input name="days late" autocomplete="off" placeholder="0 waives"></label>
    <label>Owner's id<input name="owner" autocomplete="off" placeholder="or nobody"></label>
    <button type="submit">Save and next</button>
  </div>
  <div class="comments" role="group" aria-label="Comments that you have used"></div>
</fieldset></form>
<p role="alert"></p>
<div class="row foot quiet small">
  <span role="status"></span>
  <span>In the mark's box: <kbd>Enter</kbd> saves, a letter reuses a comment,
  <kbd>↑</kbd> <kbd>↓</kbd> change answer, <kbd>PgUp</kbd> <kbd>PgDn</kbd> change question.</span>
</div>`;

class Page {
  questions = [];
  question = 0;
  place = 0;
  waiting = new Map();
  asked = 0;
  unsaved = 0;

  constructor(model, root) {
    Object.assign(this, { model, root });
    root.className = "nnd-marking mathjax_ignore tex2jax_ignore";
    keepKeys(root);
    root.innerHTML = FRAME;
    this.form = this.find("form");
    this.boxes = [...this.form.querySelectorAll("input, textarea")];
    this.hide = this.find("[name=hide]");
    this.hide.checked = localStorage.getItem("nnd-hide-names") === "true";
    this.hide.onchange = () => {
      localStorage.setItem("nnd-hide-names", this.hide.checked);
      this.draw();
    };
    this.find("[name=everything]").onchange = () => this.list();
    this.find("select").onchange = ({ target }) => this.turn(target.selectedIndex, false);
    this.form.onsubmit = (event) => {
      event.preventDefault();
      this.step(1);
    };
    this.form.addEventListener("keydown", (event) => this.pressed(event));
    this.form.addEventListener("focusout", ({ relatedTarget }) => {
      if (!this.form.contains(relatedTarget)) this.save();
    });
  }

  find(selector) {
    return this.root.querySelector(selector);
  }

  get piles() {
    return this.questions[this.question]?.piles ?? [];
  }

  get pile() {
    return this.piles[this.place];
  }

  // Every view of the widget hears every reply, so a request has a number of its own.
  ask(request) {
    const number = `${(this.name ??= Math.random())}/${this.asked++}`;
    this.model.send({ number, ...request });
    return new Promise((resolve) => this.waiting.set(number, resolve));
  }

  hear = (reply) => {
    this.waiting.get(reply.number)?.(reply);
    this.waiting.delete(reply.number);
  };

  warn(text) {
    this.find("[role=alert]").textContent = text;
  }

  async list() {
    const name = this.questions[this.question]?.name;
    const reply = await this.ask({ list: this.find("[name=everything]").checked });
    if (reply.error) return this.warn(reply.error);
    this.questions = reply.questions;
    this.find("h1").textContent = reply.title;
    const same = this.questions.findIndex((own) => own.name === name);
    const open = this.questions.findIndex((own) => own.piles.some(isWaiting));
    this.shown = null;
    this.turn(Math.max(same < 0 ? open : same, 0));
  }

  turn(question, focus = true) {
    const first = this.questions[question]?.piles.findIndex(isWaiting);
    this.go(question, Math.max(first ?? 0, 0), focus);
  }

  step(by) {
    const [question, place] = [this.question, this.place + by];
    if (this.piles[place]) this.go(question, place);
    else if (!this.questions[question + by]) this.go(question, this.place);
    else if (by > 0) this.turn(question + 1);
    else this.go(question - 1, this.questions[question - 1].piles.length - 1);
  }

  go(question, place, focus = true) {
    if (!this.save()) return void (this.find("select").selectedIndex = this.question);
    Object.assign(this, { question, place });
    this.shown = this.pile;
    this.form.hidden = !this.pile;
    for (const box of this.boxes) {
      box.parentNode.hidden = !(box.name in (this.pile?.cells ?? {}));
      box.value = this.pile?.typed?.[box.name] ?? this.pile?.cells[box.name] ?? "";
    }
    const [mark] = this.boxes;
    mark.previousSibling.textContent = `Mark, of ${this.questions[question]?.most}`;
    mark.placeholder = this.pile?.automatic ?? "";
    this.count();
    this.draw();
    this.find("[aria-current=true]")?.scrollIntoView({ block: "nearest" });
    if (focus) {
      mark.focus();
      mark.select();
    }
  }

  // Sends what she has typed, if it is new. False if it is no mark, so that she stays on it.
  save() {
    const pile = this.shown;
    if (!pile) return true;
    const own = this.boxes.filter((box) => box.name in pile.cells);
    const cells = Object.fromEntries(own.map((box) => [box.name, box.value.trim()]));
    if (own.every(({ name }) => cells[name] === pile.cells[name])) return true;
    const { most } = this.questions[this.question];
    const mark = Number(cells.mark.replace(",", "."));
    if (!(mark >= 0 && mark <= Number(most))) {
      this.warn(`The mark must be a number from 0 to ${most}.`);
      this.boxes[0].select();
      return false;
    }
    this.send(pile, cells);
    return true;
  }

  async send(pile, cells) {
    pile.saved ??= pile.cells;
    Object.assign(pile, { cells, typed: null });
    this.unsaved += 1;
    this.count();
    const { error } = await this.ask({ save: pile.id, cells });
    this.unsaved -= 1;
    this.warn(error ? `Not saved. ${error}` : "");
    this.hasSaved = !error;
    if (!error) {
      pile.saved = cells;
      return this.count();
    }
    Object.assign(pile, { cells: pile.saved, typed: cells });
    const question = this.questions.findIndex((own) => own.piles.includes(pile));
    this.shown = null; // Go back to it, with what she typed, and send nothing more.
    if (question >= 0) this.go(question, this.questions[question].piles.indexOf(pile));
  }

  pressed(event) {
    const inMark = event.target === this.boxes[0] && !(event.ctrlKey || event.metaKey);
    const page = { PageUp: -1, PageDown: 1 }[event.key];
    const arrow = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    const enter = event.key === "Enter" && !event.shiftKey && !event.isComposing;
    if (enter && this.boxes.includes(event.target)) this.step(1);
    else if (inMark && arrow) this.step(arrow);
    else if (inMark && page) this.questions[this.question + page] && this.turn(this.question + page);
    else if (inMark && /^[a-z]$/.test(event.key)) this.reuse(LETTERS.indexOf(event.key));
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  // A comment keeps its letter, and brings the mark that it last went with.
  get comments() {
    const known = (this.questions[this.question].comments ??= new Map());
    for (const { cells } of this.piles) if (cells.comment) known.set(cells.comment, cells.mark);
    const used = this.piles.map(({ cells }) => cells.comment);
    return [...known].slice(0, LETTERS.length).map((own) => used.includes(own[0]) && own);
  }

  reuse(index) {
    if (!this.comments[index]) return;
    const [[comment, given], [mark, box]] = [this.comments[index], this.boxes];
    box.value = comment;
    if (!mark.value || mark.value === this.reused) mark.value = this.reused = given;
    mark.focus();
    mark.select();
  }

  // The lists of questions, answers and comments, and how far she has got.
  count() {
    const left = (own) => own.piles.filter(isWaiting).length;
    const label = (own) => (left(own) ? `${own.name} (${left(own)} to mark)` : own.name);
    const select = this.find("select");
    select.length = this.questions.length;
    this.questions.forEach((own, index) => (select.options[index].text = label(own)));
    select.selectedIndex = this.question;
    fill(this.find(".strip"), this.piles, (button, pile, place) => {
      button.textContent = pile.cells.mark || (isWaiting(pile) ? "?" : pile.automatic || "–");
      button.className = isWaiting(pile) ? "waiting" : pile.cells.mark ? "done" : "";
      button.ariaLabel = `Answer ${place + 1}: ${button.textContent}`;
      button.ariaCurrent = String(place === this.place);
      button.tabIndex = place === this.place ? 0 : -1;
      button.onclick = () => this.go(this.question, place);
    });
    fill(this.find(".comments"), this.pile ? this.comments : [], (button, own, index) => {
      const key = Object.assign(document.createElement("kbd"), { textContent: LETTERS[index] });
      button.hidden = !own;
      button.replaceChildren(key, ` ${own[0]}${own[1] ? ` (${own[1]})` : ""}`);
      button.onclick = () => this.reuse(index);
    });
    const all = this.questions.reduce((sum, own) => sum + left(own), 0);
    const saved = this.unsaved ? "Saving…" : this.hasSaved ? "Saved in my-marks.csv." : "";
    const where = this.pile ? `Answer ${this.place + 1} of ${this.piles.length}.` : "";
    const rest = all ? `${all} to mark in all.` : "None is waiting. Run nnd grade again.";
    this.find("[role=status]").textContent = `${where} ${rest} ${saved}`;
  }

  async draw() {
    const [pile, hide, node] = [this.pile, this.hide.checked, this.find(".pile")];
    if (!pile) return void (node.textContent = "Every answer was marked automatically.");
    const drawn = (own) => ((own.drawn ??= {})[hide] ??= this.ask({ show: own.id, hide }));
    node.ariaBusy = "true";
    const { html, error } = await drawn(pile);
    if (pile !== this.pile || hide !== this.hide.checked) return;
    if (this.piles[this.place + 1]) drawn(this.piles[this.place + 1]);
    const template = Object.assign(document.createElement("template"), { innerHTML: html ?? "" });
    await this.link(template.content);
    if (pile !== this.pile || hide !== this.hide.checked) return;
    node.replaceChildren(error ?? template.content);
    node.ariaBusy = "false";
  }

  // Files are served by Jupyter, under the folder that the notebook is in.
  async link(content) {
    const resolver = this.model.widget_manager?.context?.urlResolver;
    for (const name of resolver ? ["href", "src"] : []) {
      for (const node of content.querySelectorAll(`[${name}^="work/"]`)) {
        const path = await resolver.resolveUrl(node.getAttribute(name));
        node.setAttribute(name, await resolver.getDownloadUrl(path));
      }
    }
  }
}

function isWaiting({ needed, cells }) {
  return needed && !cells.mark && !cells["days late"] && !cells.owner;
}

// One button for each item. Buttons are kept, so that a click is not lost when its list changes.
function fill(parent, items, dress) {
  while (parent.children.length > items.length) parent.lastChild.remove();
  items.forEach((item, index) => {
    const button = parent.children[index] ?? parent.appendChild(document.createElement("button"));
    button.type = "button";
    dress(button, item, index);
  });
}

export default {
  render({ model, el }) {
    const page = new Page(model, el.appendChild(document.createElement("div")));
    model.on("msg:custom", page.hear);
    page.list();
    const lost = "The kernel is out of reach, so no mark can be saved. Run the cell again.";
    const stop = watchKernel(model, (gone) => {
      if (gone === page.find("fieldset").disabled) return;
      page.find("fieldset").disabled = gone;
      page.warn(gone ? lost : "");
    });
    return () => {
      stop();
      model.off("msg:custom", page.hear);
    };
  },
};
