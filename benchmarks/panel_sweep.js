// Move a start 60 times a second, and note what the page shows at each of its frames.
async (cell, { kind, places, rest }) => {
  const scratch = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });

  // The middle of the magenta on a picture's middle row, in the coordinates of its axes.
  function markedStart(picture, width, height) {
    scratch.canvas.width = width;
    scratch.drawImage(picture, 0, Math.floor(height / 2), width, 1, 0, 0, width, 1);
    const row = scratch.getImageData(0, 0, width, 1).data;
    const columns = [...Array(width).keys()];
    const marked = columns.filter((i) => row[4 * i] > 200 && row[4 * i + 1] < 100);
    return ((marked[0] + marked.at(-1)) / 2 / width - 0.5) * 5;
  }

  function inPlot() {
    const area = cell.querySelector(".nnd-area");
    const [low, high] = JSON.parse(area.dataset.corners);
    const box = area.getBoundingClientRect();
    const scale = box.width / (high[0] - low[0]);
    const handle = cell.querySelector('[aria-label="start point"]');
    return {
      // The path, which only the kernel can draw, and not the handle, which moves at once.
      shown() {
        const outline = area.querySelector('[data-name="path"]').getAttribute("d");
        return low[0] + parseFloat(outline.slice(1)) / scale;
      },
      move(x) {
        const at = { clientX: box.left + (x - low[0]) * scale, clientY: box.top + box.height / 2 };
        handle.dispatchEvent(new PointerEvent("pointermove", at));
      },
    };
  }

  const slide = (x) => cell.querySelector(".noUi-target").noUiSlider.set(x);
  const kinds = {
    explorer: inPlot,
    interact: () => ({
      shown() {
        const image = cell.querySelector("img");
        return image?.naturalWidth ? markedStart(image, image.width, image.height) : NaN;
      },
      move: slide,
    }),
    ipympl: () => ({
      shown() {
        const canvas = cell.querySelector("canvas");
        return markedStart(canvas, canvas.width, canvas.height);
      },
      move: slide,
    }),
    echo: () => ({
      shown: () => Number(cell.querySelector(".echo").textContent),
      move: (x) => cell.querySelector(".echo").dispatchEvent(new CustomEvent("move", { detail: x })),
    }),
  };

  const { shown, move } = kinds[kind]();
  const frames = [];
  const moves = [];
  const began = performance.now();
  let now = 0;
  while (now < places.length / 60 + rest) {
    await new Promise(requestAnimationFrame);
    now = (performance.now() - began) / 1000;
    frames.push([now, shown()]);
    // As with a real pointer, moves that came while the page was busy arrive as one.
    const due = Math.min(Math.floor(now * 60), places.length - 1);
    if (due !== moves.at(-1)) {
      moves.push(due);
      move(places[due]);
    }
  }
  return frames.filter(([, x]) => Number.isFinite(x));
}
