// The module that anywidget loads for each plot. A page can never unload a module, so this one is
// small, and the plot's own script is loaded once for all the plots on the page.

function load(script) {
  const loaded = (globalThis.nndPlotModules ??= new Map());
  if (!loaded.has(script)) {
    const address = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
    loaded.set(script, import(address));
  }
  return loaded.get(script);
}

// JupyterLab keeps the handlers of every closed comm, and through them each widget and its views.
async function release(manager, id) {
  const widget = await manager.get_model(id);
  widget.once("destroy", () => {
    widget.comm?.on_msg(ignore);
    widget.comm?.on_close(ignore);
  });
}

function ignore() {}

export default {
  initialize({ model }) {
    model.on("msg:custom", ({ closing = [] }) => {
      for (const id of closing) release(model.widget_manager, id).catch(ignore);
    });
  },
  async render(context) {
    return (await load(context.model.get("_script"))).render(context);
  },
};
