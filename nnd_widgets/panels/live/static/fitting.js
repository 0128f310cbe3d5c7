// The sizes of a plot's views, which fit the room that there is.
import { MARGIN } from "./view.js";

const TALLEST = 380;
const NARROWEST = 140; // Views that would be lower than this go one under another,
const STACKED = 230; // and are then no taller than this.
const LEAST_ROOM = 380; // A low window scrolls, sooner than squeeze the views into less.

function tallest(row, width, most) {
  const shapes = row.reduce((sum, view) => sum + view.shape, 0);
  return Math.min(most, (width - (MARGIN.left + MARGIN.right) * row.length) / shapes);
}

// The views of a row have one height. If the rows are too tall together, all are made lower
// alike, and a view whose scales need not be equal keeps its width.
export function fit(rows, width, room) {
  const lines = rows.flatMap((row) => {
    const height = tallest(row, width, TALLEST);
    if (height >= NARROWEST || row.length === 1) return [{ row, height }];
    room = Infinity; // Stacked views fit no screen.
    return row.map((view) => ({ row: [view], height: tallest([view], width, STACKED) }));
  });
  const spare = Math.max(room, LEAST_ROOM) - (MARGIN.top + MARGIN.bottom) * lines.length;
  const share = Math.min(1, spare / lines.reduce((sum, line) => sum + line.height, 0));
  return lines.flatMap(({ row, height }) => {
    const whole = Math.max(40, Math.floor(share * height));
    return row.map((view) => {
      const stretch = view.equal || lines.length === 1 ? 1 : 1 / share;
      return { width: Math.floor(whole * view.shape * stretch), height: whole, stretch };
    });
  });
}
