// What sticks out of a panel, is cut off at the edge of its view, or is too long for its box.
(panel) => {
  const faults = [];
  function check(nodes, frameOf) {
    for (const node of nodes) {
      const box = node.getBoundingClientRect();
      const frame = frameOf(node).getBoundingClientRect();
      const beyond = Math.max(
        ...[frame.left - box.left, box.right - frame.right],
        ...[frame.top - box.top, box.bottom - frame.bottom],
      );
      if (box.width > 0 && beyond > 2) faults.push(node.textContent || node.outerHTML);
    }
  }
  const all = (selector) => [...panel.querySelectorAll(selector)];
  check([panel], () => panel.closest(".jp-OutputArea-output"));
  check(all("input, select, button, label, .nnd-mark, .nnd-view, .nnd-plot > *"), () => panel);
  check(all("text"), (node) => node.closest("svg"));
  for (const node of all("label, .widget-button, .widget-readout")) {
    if (node.scrollWidth > node.clientWidth + 1) faults.push(node.textContent);
  }
  return faults;
}
