// The bar at the top of the live site: progress, where her work is, and how to hand it in.

const [bar, loading, download, newEdition] = ["bar", "loading", "download", "edition"].map((name) =>
  document.getElementById(`nnd-${name}`),
);
const progress = loading.querySelector("progress");
const arrived = new Map();

// Each link has its own workspace. Otherwise it would also open every notebook that she has had
// open, and start another Python for each.
const address = new URL(location);
const linked = address.searchParams.get("path");
if (linked) address.searchParams.set("workspace", linked.replace(/\W+/g, "-"));
history.replaceState(history.state, "", address);
new BroadcastChannel("nnd-progress").onmessage = ({ data }) => arrived.set(...data);
new ResizeObserver(() => {
  document.body.style.setProperty("--nnd-bar", `${bar.offsetHeight}px`);
  window.jupyterapp?.shell.fit();
}).observe(bar);

while (!window.jupyterapp) await new Promise((resolve) => setTimeout(resolve, 100));
const app = window.jupyterapp;
const site = JSON.parse(document.getElementById("jupyter-config-data").textContent).nnd;
await app.restored;
navigator.storage?.persist?.(); // or the browser may drop her work when its disk is full

const notebook = () => (app.shell.currentWidget?.model?.cells ? app.shell.currentWidget : null);
const open = (path) => app.commands.execute("docmanager:open", { path });
if (!notebook() && !linked) open(site.start);

// Each new kernel loads the kit while she reads, and is ready when that is done.
const ready = new WeakMap();
function isReady(kernel) {
  if (kernel && !ready.has(kernel)) {
    ready.set(kernel, false);
    const warmUp = kernel.requestExecute({ code: "__import__('nnd_widgets').check", silent: true });
    warmUp.done.catch(() => {}).then(() => ready.set(kernel, true));
  }
  return ready.get(kernel);
}

// If her save met the automatic one, JupyterLab would think that another tab had changed the file.
function saveInTurn(context) {
  if (Object.hasOwn(context, "save")) return;
  const save = context.save.bind(context);
  let last = Promise.resolve();
  context.save = () => (last = last.then(save, save));
}

function refresh() {
  const { context, model, sessionContext } = notebook() ?? {};
  if (context) saveInTurn(context);
  download.disabled = !context?.isReady;
  loading.hidden = !context || Boolean(isReady(sessionContext.session?.kernel));
  const share = [...arrived.values()].reduce((sum, size) => sum + size, 0) / site.bytes;
  if (share > 0 && share < 1) progress.value = share;
  else progress.removeAttribute("value");
  const newest = context?.isReady && site.editions[context.path];
  newEdition.hidden = !newest || newest === model.getMetadata("nnd_edition");
}
setInterval(refresh, 300);

download.onclick = async () => {
  await notebook().context.save();
  await notebook().context.download();
};

// Her copy hides the site's file of the same name. So the new one is saved under another.
newEdition.onclick = async () => {
  const { context, model } = notebook();
  const edition = site.editions[context.path];
  const path = context.path.replace(/\.ipynb$/, `-new-${edition.slice(0, 4)}.ipynb`);
  const file = context.path.split("/").map(encodeURIComponent).join("/");
  const content = await (await fetch(`../files/${file}`, { cache: "no-cache" })).json();
  await app.serviceManager.contents.save(path, { type: "notebook", format: "json", content });
  model.setMetadata("nnd_edition", edition);
  await context.save();
  await open(path);
};
