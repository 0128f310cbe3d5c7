// All that a widget knows of the notebook around it: its own cell, and whether its kernel lives.
// A console or another editor may offer neither, and these then do nothing.

const ENDED = ["restarting", "autorestarting", "terminating", "dead"];

// The cell's shared model, or null. It has getSource, setSource, getMetadata, setMetadata and
// deleteMetadata, and a change to it is a change to the notebook.
export function findCell(model, id) {
  for (const cell of model.widget_manager?.context?.model?.cells ?? []) {
    if (cell.id === id) return cell.sharedModel;
  }
  return null;
}

// Calls `changed(gone)` at once, and whenever the kernel ends, is out of reach, or is reached
// again. Returns a function that stops the watching.
export function watchKernel(model, changed) {
  const kernel = model.widget_manager?.kernel;
  if (!kernel?.statusChanged) {
    changed(kernel === null);
    return () => {};
  }
  let ended = false; // A restarted kernel has the same connection, but none of the widgets.
  const look = () => {
    ended ||= kernel.isDisposed || ENDED.includes(kernel.status);
    changed(ended || kernel.connectionStatus !== "connected");
  };
  const signals = [kernel.statusChanged, kernel.connectionStatusChanged, kernel.disposed];
  for (const signal of signals) signal.connect(look);
  look();
  return () => signals.forEach((signal) => signal.disconnect(look));
}

// Keys go to what is under this node, and not to the notebook. Some shortcuts, such as the arrows,
// match whatever has the focus, and Notebook 7 sees keys first. So that needs the attribute too.
export function keepKeys(node) {
  const mark = (element) => element.setAttribute("data-lm-suppress-shortcuts", "true");
  mark(node);
  node.addEventListener("focusin", (event) => mark(event.target));
  node.addEventListener("keydown", (event) => event.stopPropagation());
}
