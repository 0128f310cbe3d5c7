// Pointer, touch and keyboard on a view and on its handles. Places are shares of the view's size.

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const ZOOMS = { "+": 1 / 1.5, "=": 1 / 1.5, "-": 1.5 };
const CLICK_SLACK = 4; // Pixels that a pointer may wander and still be clicking.

export function clamped(shares) {
  return shares.map((share) => Math.min(Math.max(share, 0), 1));
}

function keep(event) {
  event.preventDefault();
  event.stopPropagation();
}

// `state.at` moves at once, and the kernel's picture catches up.
export function watchHandle(node, view, state) {
  let grip = null;

  function move(target, done) {
    state.at = target.map((value, axis) =>
      state.spec.moves.includes("xy"[axis]) ? value : state.at[axis],
    );
    view.placeHandle(state);
    view.ask(`drag ${state.spec.setting}`, {
      type: "drag",
      setting: state.spec.setting,
      at: state.at,
      done,
    });
  }

  node.onpointerdown = (event) => {
    if (event.button !== 0) return;
    keep(event);
    node.focus({ preventScroll: true });
    node.setPointerCapture(event.pointerId);
    const centre = clamped(view.toShare(state.at));
    grip = { offset: view.share(event).map((share, axis) => share - centre[axis]), moved: false };
    state.gripped = true;
    view.busy(true);
  };

  node.onpointermove = (event) => {
    if (!grip) return;
    event.stopPropagation();
    grip.moved = true;
    const place = view.share(event).map((share, axis) => share - grip.offset[axis]);
    move(view.fromShare(clamped(place)), false);
  };

  node.onlostpointercapture = () => {
    if (grip?.moved) move(state.at, true);
    grip = null;
    state.gripped = false;
    view.busy(false);
  };

  node.onkeydown = (event) => {
    const arrow = ARROWS[event.key];
    if (!arrow) return;
    keep(event);
    const stride = event.shiftKey ? 5 : 1;
    move(
      state.at.map((value, axis) => value + stride * arrow[axis] * view.spec.nudge[axis]),
      true,
    );
  };
}

export function watchBackground(node, view) {
  const pointers = new Map();
  let press = null;

  function spread() {
    const [a, b] = pointers.values();
    return Math.hypot((a[0] - b[0]) * view.spec.shape, a[1] - b[1]);
  }

  function slide(by) {
    if (view.spec.turns) view.ask("turn", { type: "turn", by });
    else view.pan(by);
  }

  node.onpointerdown = (event) => {
    if (event.button !== 0 || event.target.closest("button")) return;
    node.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, view.share(event));
    press = pointers.size === 1 ? { x: event.clientX, y: event.clientY } : null;
  };

  node.onpointermove = (event) => {
    const before = pointers.get(event.pointerId);
    if (!before) {
      if (event.target.closest(".nnd-tools")) view.leave();
      else view.hover(view.share(event));
      return;
    }
    if (press && Math.hypot(event.clientX - press.x, event.clientY - press.y) < CLICK_SLACK) return;
    press = null;
    view.busy(true);
    const now = view.share(event);
    const spreadBefore = pointers.size === 2 ? spread() : 0;
    pointers.set(event.pointerId, now);
    const by = now.map((share, axis) => (share - before[axis]) / pointers.size);
    if (spreadBefore > 0 && spread() > 0) {
      view.pan(by);
      view.zoom(spreadBefore / spread(), now);
    } else slide(by);
  };

  node.onpointerup = (event) => {
    if (!press || !pointers.has(event.pointerId)) return;
    view.ask("click", { type: "click", at: view.fromShare(view.share(event)) });
    view.hover(view.share(event)); // A finger cannot hover, so a tap shows the numbers.
  };

  node.onlostpointercapture = (event) => {
    if (!pointers.delete(event.pointerId)) return;
    press = null;
    view.busy(false);
  };

  node.onpointerleave = (event) => {
    if (event.pointerType !== "touch") view.leave();
  };
  node.onblur = () => view.leave();

  // A bare wheel scrolls the notebook. A pinch on a trackpad arrives with the control key down.
  node.addEventListener(
    "wheel",
    (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      keep(event);
      view.zoom(Math.exp(Math.min(Math.max(event.deltaY, -30), 30) / 120), view.share(event));
    },
    { passive: false },
  );

  node.onkeydown = (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const sign = view.spec.turns ? 0.05 : -0.1;
    if (event.key in ARROWS) slide(ARROWS[event.key].map((step) => sign * step));
    else if (event.key in ZOOMS) view.zoom(ZOOMS[event.key]);
    else if (event.key === "0") view.reset();
    else return;
    keep(event);
  };
}
