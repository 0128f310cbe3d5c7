// Paint the simple marks as SVG. Their coordinates are ten-thousandths of the view, y upwards.

const GRID = 10000;
const LETTER = 8; // About the width of one, in pixels.

export function element(tag, className, parent) {
  const node = document.createElement(tag);
  node.className = className;
  parent?.append(node);
  return node;
}

export function button(text, title, parent, action) {
  const node = element("button", "nnd-button", parent);
  Object.assign(node, { type: "button", textContent: text, title, onclick: action });
  node.setAttribute("aria-label", title);
  return node;
}

export function svg(tag, attributes = {}) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  return node;
}

// Writing to the page costs a layout even when nothing differs.
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

export function paintOf(color) {
  return color.startsWith("#") ? color : `var(--nnd-${color})`;
}

function pixel([x, y], size) {
  return [(x * size.width) / GRID, (1 - y / GRID) * size.height];
}

function outline(run, size) {
  let path = "";
  for (let i = 0; i < run.length; i += 2) {
    const [x, y] = pixel([run[i], run[i + 1]], size);
    path += `${i ? "L" : "M"}${x.toFixed(1)} ${y.toFixed(1)}`;
  }
  return path;
}

// In a view that is `stretch` times as wide as Python took it to be, an arrowhead turns to match.
export function marker([x, y], shape, radius, degrees = 0, stretch = 1) {
  const meant = (degrees * Math.PI) / 180;
  const turn = Math.atan2(Math.sin(meant), stretch * Math.cos(meant));
  const [cos, sin] = [radius * Math.cos(turn), radius * Math.sin(turn)];
  const corners = shape.map(
    ([u, v]) => `${(x + u * cos - v * sin).toFixed(1)} ${(y - u * sin - v * cos).toFixed(1)}`,
  );
  return `M${corners.join("L")}Z`;
}

export function stroked(d, color, width, dash) {
  const dashes = dash.map((length) => length * width).join(" ");
  return svg("path", {
    d,
    fill: "none",
    stroke: paintOf(color),
    "stroke-width": width,
    "stroke-dasharray": dashes || "none",
  });
}

export function markers(d, color, hollow) {
  const paint = paintOf(color);
  if (!hollow) return svg("path", { d, fill: paint });
  return svg("path", { d, fill: "var(--nnd-paper)", stroke: paint, "stroke-width": 1.8 });
}

const PAINTERS = {
  curve(part, size) {
    const d = part.runs.map((run) => outline(run, size)).join("");
    return stroked(d, part.color, part.width, part.dash);
  },

  region(part, size) {
    return svg("path", {
      d: part.runs.map((run) => `${outline(run, size)}Z`).join(""),
      fill: paintOf(part.color),
      "fill-opacity": part.opacity,
      stroke: part.outline ? paintOf(part.color) : "none",
      "stroke-opacity": part.outline,
    });
  },

  points(part, size) {
    const each = part.places.map((place, i) =>
      marker(pixel(place, size), part.shape, part.size, part.angles[i], size.stretch),
    );
    return markers(each.join(""), part.color, part.hollow);
  },

  text(part, size) {
    const [x, y] = pixel(part.place, size);
    // Words whose point is in view are slid sideways until they are too.
    const length = LETTER * part.text.length;
    const before = length * { start: 0, middle: 0.5, end: 1 }[part.anchor];
    const after = length - before;
    const inView = 0 <= x && x <= size.width;
    const node = svg("text", {
      x: inView ? Math.max(Math.min(x + part.offset[0], size.width - after), before) : x,
      y: y - part.offset[1],
      fill: paintOf(part.color),
      "text-anchor": part.anchor,
    });
    node.textContent = part.text;
    return node;
  },

  image(part, size) {
    const [[left, bottom], [right, top]] = part.corners.map((corner) => pixel(corner, size));
    return svg("image", {
      href: part.address,
      x: left,
      y: top,
      width: right - left,
      height: bottom - top,
      preserveAspectRatio: "none",
      style: part.smooth ? "" : "image-rendering: pixelated",
    });
  },

  tiles(part, size) {
    const group = svg("g", { "stroke-width": 0.6 });
    part.runs.forEach((run, i) => {
      const fill = part.fills[i];
      group.append(svg("path", { d: `${outline(run, size)}Z`, fill, stroke: fill }));
    });
    return group;
  },
};

function paintMark(parts, size) {
  const group = svg("g");
  for (const part of parts) {
    const node = PAINTERS[part.kind](part, size);
    if (part.kind !== "region" && part.opacity < 1) node.setAttribute("opacity", part.opacity);
    if (part.name) node.dataset.name = part.name;
    group.append(node);
  }
  return group;
}

// A sheet of marks. One that has not changed keeps its place, and is not painted again.
export class Layer {
  constructor(className, parent) {
    this.node = svg("svg", { class: className, "aria-hidden": "true" });
    this.painted = new Map();
    parent.append(this.node);
  }

  show(ids, store, size) {
    const key = `${size.width} ${size.height}`;
    const before = key === this.sizeKey ? this.painted : new Map();
    this.sizeKey = key;
    this.painted = new Map(ids.map((id) => [id, before.get(id) ?? paintMark(store.get(id), size)]));
    const wanted = [...this.painted.values()];
    for (const node of [...this.node.children]) if (!wanted.includes(node)) node.remove();
    wanted.forEach((node, i) => {
      const present = this.node.children[i] ?? null;
      if (present !== node) this.node.insertBefore(node, present);
    });
  }
}
