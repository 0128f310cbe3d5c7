// The line to the kernel. One request is in flight at a time, and of those that wait, only the
// latest of each kind is kept: so the picture follows the hand, and never plays a backlog.

const PATIENCE = 10000; // Milliseconds before a request is taken as lost.

export class Link {
  constructor(model, changed) {
    this.model = model;
    this.changed = changed;
    this.waiting = new Map();
    this.flying = null;
    this.prefix = Math.random().toString(36).slice(2);
    this.count = 0;
  }

  ask(key, event) {
    if (this.stopped) return;
    const earlier = this.waiting.get(key);
    if (earlier?.by) event.by = event.by.map((amount, i) => amount + earlier.by[i]);
    this.waiting.set(key, event);
    this.sendNext();
  }

  withdraw(key) {
    this.waiting.delete(key);
  }

  pending(key) {
    return this.waiting.has(key) || this.flying?.key === key;
  }

  answered(id) {
    if (id !== this.flying?.id) return;
    clearTimeout(this.timer);
    this.flying = null;
    this.sendNext();
  }

  sendNext() {
    this.changed(Boolean(this.flying) || this.waiting.size > 0);
    if (this.flying || this.waiting.size === 0) return;
    // Refining and playing give way to the hand.
    const key = [...this.waiting.keys()].find((each) => each !== "again") ?? "again";
    const id = `${this.prefix}-${this.count++}`;
    const event = { ...this.waiting.get(key), id };
    this.waiting.delete(key);
    this.flying = { id, key };
    this.timer = setTimeout(() => this.answered(id), PATIENCE);
    this.model.send(event);
  }

  // A line that is stopped drops what it holds, and takes no more.
  stop(stopped) {
    this.stopped = stopped;
    this.flying = null;
    clearTimeout(this.timer);
    this.waiting.clear();
  }
}
