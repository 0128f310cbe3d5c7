// What stands under the views: the legend, the numbers, the sentence, and the ways to take it away.
import { button, element, marker, markers, paintOf, setText, stroked, svg } from "./marks.js";

function swatch(key) {
  const node = svg("svg", { width: key.dash ? 28 : 16, height: 14, "aria-hidden": "true" });
  if (key.fill) {
    const fill = paintOf(key.color);
    node.append(svg("rect", { y: 1, width: 16, height: 12, rx: 2, fill, opacity: key.fill }));
  }
  if (key.dash) {
    const line = stroked("M0 7H28", key.color, key.width, key.dash);
    line.setAttribute("opacity", key.opacity);
    node.append(line);
  }
  if (key.shape) {
    node.append(markers(marker([key.dash ? 14 : 8, 7], key.shape, 4), key.color, key.hollow));
  }
  return node;
}

export function download(name, bytes) {
  const address = URL.createObjectURL(new Blob([bytes]));
  Object.assign(document.createElement("a"), { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60000);
}

export class Footer {
  constructor(root, link, codeOpen) {
    this.link = link;
    this.legend = element("div", "nnd-legend", root);
    this.numbers = element("div", "nnd-numbers", root);
    this.warning = element("div", "nnd-warning", root);
    this.warning.setAttribute("role", "status");
    const last = element("div", "nnd-last", root);
    this.description = element("div", "nnd-description", last);
    const startOver = () => link.ask("start over", { type: "start over" });
    this.startOver = button("Start over", "Start over", last, startOver);
    this.startOver.hidden = true;
    this.startOver.title = "Go back to the settings in the cell's code";
    const codeDrawer = this.drawer("Python", "Python for this picture", last, root, codeOpen);
    this.code = element("code", "nnd-code", codeDrawer);
    const copy = button("Copy", "Copy the Python", codeDrawer, () => this.copy(copy));
    this.saves = this.drawer("Save", "Save this picture", last, root);
  }

  drawer(text, title, row, root, openAtFirst = false) {
    const drawer = element("div", "nnd-drawer", root);
    const open = (on) => {
      drawer.hidden = !on;
      opener.setAttribute("aria-expanded", on);
    };
    const opener = button(text, title, row, () => open(drawer.hidden));
    open(openAtFirst);
    return drawer;
  }

  async copy(node) {
    getSelection().selectAllChildren(this.code);
    try {
      await navigator.clipboard.writeText(this.code.textContent);
      node.textContent = "Copied";
    } catch {
      node.textContent = "Press Ctrl+C"; // A page that is not served securely has no clipboard.
    }
    setTimeout(() => (node.textContent = "Copy"), 2000);
  }

  show(frame) {
    setText(this.description, frame.description);
    setText(this.warning, frame.warning);
    setText(this.code, frame.code);
    if (frame.memory) this.startOver.disabled = !frame.memory.record;
    this.startOver.hidden &&= !frame.memory;
    this.showLegend(frame.legend);
    this.showNumbers(frame.numbers);
    this.showFormats(frame.formats);
  }

  showLegend(keys) {
    if (JSON.stringify(keys) === this.legendKey) return;
    this.legendKey = JSON.stringify(keys);
    this.legend.replaceChildren();
    for (const key of keys) element("span", "", this.legend).append(swatch(key), key.label);
  }

  showNumbers(numbers) {
    while (this.numbers.children.length > numbers.length) this.numbers.lastChild.remove();
    numbers.forEach(([name, value], i) => {
      let pair = this.numbers.children[i];
      if (!pair) {
        pair = element("span", "", this.numbers);
        element("span", "nnd-name", pair);
        element("span", "", pair);
      }
      setText(pair.firstChild, `${name} = `);
      setText(pair.lastChild, value);
    });
  }

  showFormats(formats) {
    if (this.saves.children.length === formats.length) return;
    this.saves.replaceChildren();
    for (const format of formats) {
      const name = format.toUpperCase();
      button(name, `Save as ${name}`, this.saves, () => {
        this.saves.classList.add("nnd-working");
        this.link.ask("save", { type: "save", format });
      });
    }
  }

  saved() {
    this.saves.classList.remove("nnd-working");
  }
}
