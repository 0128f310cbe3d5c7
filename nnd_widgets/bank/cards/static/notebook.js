// What a box needs of JupyterLab, beyond cell.js. ipywidgets promises none of it, so where a part
// is missing, as in a console or in VS Code, the box says what to do by hand.

const WIDGET = "application/vnd.jupyter.widget-view+json";
const running = new WeakSet(); // Notebooks whose cells a box is running.

export class Notebook {
  constructor(model, el) {
    this.manager = model.widget_manager;
    this.id = model.get("state").model;
    this.el = el;
    this.context = this.manager?.context;
  }

  // The id and the code of each code cell.
  get sources() {
    const cells = [...(this.context?.model?.cells ?? [])].filter((cell) => cell.type === "code");
    return new Map(cells.map((cell) => [cell.id, cell.sharedModel.getSource()]));
  }

  get isRunning() {
    return running.has(this.context);
  }

  get unsaved() {
    return Boolean(this.context?.model?.dirty);
  }

  // Calls `changed` after each edit and each save. Returns a function that stops the watching.
  watch(changed) {
    const model = this.context?.model;
    const signals = model ? [model.contentChanged, model.stateChanged] : [];
    for (const signal of signals) signal.connect(changed);
    return () => signals.forEach((signal) => signal.disconnect(changed));
  }

  save() {
    return this.context?.save();
  }

  // Replace the output before this widget's own.
  store(cellId, data) {
    const { outputs } = [...(this.context?.model?.cells ?? [])].find(({ id }) => id === cellId) ?? {};
    for (let i = 1; i < outputs?.length; i++) {
      if (outputs.get(i).data[WIDGET]?.model_id !== this.id) continue;
      outputs.set(i - 1, { output_type: "display_data", data, metadata: {} });
    }
  }

  typeset(node) {
    this.manager?.rendermime?.latexTypesetter?.typeset(node);
  }

  // As in a Markdown cell, with its scripts taken out.
  async markdown(node, text) {
    const registry = this.manager?.rendermime;
    if (!registry || !text) return void (node.textContent = text);
    const renderer = registry.createRenderer("text/markdown");
    await renderer.renderModel(registry.createModel({ data: { "text/markdown": text } }));
    node.replaceChildren(renderer.node);
    this.typeset(node);
  }

  // Show another widget inside a node. Returns its view.
  async embed(node, id) {
    const view = await this.manager.create_view(await this.manager.get_model(id));
    node.append(view.el);
    view.trigger("displayed");
    return view;
  }

  // JupyterLab's own widget for the notebook, which holds a widget for each cell.
  async find() {
    const views = await Promise.all(Object.values((await this.manager.get_model(this.id)).views));
    let widget = views.find((view) => view.el.contains(this.el))?.luminoWidget;
    while (widget && !widget.scrollToCell) widget = widget.parent;
    return widget;
  }

  async goTo(cellId, notebook = null) {
    notebook ??= await this.find();
    const index = notebook.widgets.findIndex((cell) => cell.model.id === cellId);
    if (index < 0) return;
    notebook.activeCellIndex = index;
    await notebook.scrollToCell(notebook.widgets[index], "center");
    const node = notebook.widgets[index].node;
    node.querySelector(".nnd-card :is(input, textarea, button)")?.focus({ preventScroll: true });
  }

  // Run cells in order. Unlike Run All, this does not scroll, and goes on after an error.
  async run(cellIds, { afresh = false, endAt = null } = {}) {
    const notebook = await this.find();
    if (this.isRunning) return;
    running.add(this.context);
    try {
      const session = this.context.sessionContext;
      if (afresh) await session.restartKernel();
      for (const cell of notebook.widgets.filter(({ model }) => cellIds.includes(model.id))) {
        await cell.constructor.execute(cell, session);
      }
      if (endAt) await this.goTo(endAt, notebook);
    } finally {
      running.delete(this.context);
    }
  }
}
