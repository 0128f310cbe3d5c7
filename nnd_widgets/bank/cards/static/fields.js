// Where an answer is entered. Each field has a `value`, and tells its card when that changes.
import { add } from "./box.js";

const LABEL = "Your answer";
const PLAIN = { spellcheck: false, autocomplete: "off", autocapitalize: "off" };

class Line {
  advice = "Press Enter.";
  isTyped = true;

  constructor(parent, card) {
    this.node = this.build(parent, card);
    this.node.ariaLabel = LABEL;
    this.node.oninput = () => card.edited();
  }

  build(parent, card) {
    return add(parent, "input", "", { type: "text", placeholder: card.state.example, ...PLAIN });
  }

  get value() {
    return this.node.value;
  }

  set value(text) {
    this.node.value = text;
  }
}

// Its lines never wrap, so that each stays beside its tick or cross.
class Lines extends Line {
  advice = "Press Shift+Enter.";

  build(parent) {
    this.margin = add(parent, "div", "nnd-margin");
    const placeholder = "One step on each line";
    return add(parent, "textarea", "", { wrap: "off", placeholder, ...PLAIN });
  }

  draw(card) {
    const lines = this.value.split("\n");
    this.node.rows = Math.max(3, lines.length);
    const verdicts = card.isCurrent ? card.state.verdict.lines : [];
    card.fill(this.margin, [lines.length, verdicts], () => {
      lines.forEach((_, i) => {
        const row = add(this.margin, "div");
        add(row, "span", "", { textContent: i + 1, ariaHidden: "true" });
        if ((verdicts[i] ?? null) === null) return;
        const [sign, words] = verdicts[i] ? ["✓", "follows"] : ["✗", "does not follow"];
        const ariaLabel = `Line ${i + 1} ${words}`;
        add(row, "b", "", { textContent: sign, role: "img", ariaLabel }).dataset.status = verdicts[i]
          ? "right"
          : "wrong";
      });
    });
  }
}

// The preview typesets formulas alone, as the instructor's page does.
class Prose extends Line {
  advice = "Press Shift+Enter.";
  isTyped = false;

  build(parent) {
    const placeholder = "Write in your own words. Put formulas between dollar signs: $x^2$";
    const node = add(parent, "textarea", "", { rows: 5, placeholder });
    this.preview = add(parent, "div", "nnd-preview", { role: "group", ariaLabel: "Preview" });
    return node;
  }

  draw(card) {
    card.fill(this.preview, this.value.trim(), (node, text) => {
      card.notebook.typeset(add(node, "div", "", { textContent: text }));
    });
  }
}

class Options {
  advice = "Press Enter.";

  constructor(parent, card, type = "radio") {
    Object.assign(parent, { role: type === "radio" ? "radiogroup" : "group", ariaLabel: LABEL });
    const name = `nnd-${Math.random()}`;
    this.inputs = card.state.options.map(([value, text]) => {
      const label = add(parent, "label", text ? "nnd-long" : "");
      const input = add(label, "input", "", { type, name, value });
      add(label, text ? "b" : "span", "", { textContent: value });
      if (text) card.fillMarkdown(add(label, "div"), text);
      return input;
    });
    // A click is a choice, but the arrow keys pass over options on their way.
    let byPointer = false;
    parent.onpointerdown = () => (byPointer = true);
    parent.addEventListener("keydown", () => (byPointer = false));
    parent.onchange = () => (byPointer && type === "radio" ? card.check() : card.edited());
  }

  get chosen() {
    return this.inputs.filter((input) => input.checked).map((input) => input.value);
  }

  get value() {
    return this.chosen[0] ?? "";
  }

  set value(chosen) {
    for (const input of this.inputs) input.checked = [chosen].flat().includes(input.value);
  }
}

class Ticks extends Options {
  advice = "Press Check.";

  constructor(parent, card) {
    add(parent, "p", "", { textContent: "Tick all that hold." });
    super(parent, card, "checkbox");
  }

  get value() {
    return this.chosen;
  }

  set value(chosen) {
    super.value = chosen;
  }
}

// The kernel holds the points, and the pad is a panel like any other.
class Pad {
  advice = "Press Check.";

  constructor(parent, card) {
    Object.assign(this, { parent, card });
    const view = card.notebook.embed(parent, card.state.pad.model);
    card.stops.push(async () => (await view).remove());
  }

  get value() {
    return this.card.state.pad.moved ?? this.card.state.value;
  }

  set value(_) {}

  // Whether the kernel has yet to hear the end of a drag.
  get isBehind() {
    return Boolean(this.parent.querySelector('[data-settled="false"]'));
  }
}

export const FIELDS = {
  line: Line,
  lines: Lines,
  prose: Prose,
  options: Options,
  ticks: Ticks,
  sketch: Pad,
};
