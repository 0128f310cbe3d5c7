// Goes at the top of JupyterLite's service worker. Python and its wheels never change at one
// address, so each is fetched once and kept. The bar hears of each, to show progress.

const nndProgress = new BroadcastChannel("nnd-progress");

async function nndKept(request) {
  const cache = await caches.open("nnd-python");
  let response = await cache.match(request);
  if (!response) {
    response = await fetch(request);
    if (response.ok) await cache.put(request, response.clone()).catch(() => {}); // a full disk
  }
  nndProgress.postMessage([request.url, (await response.clone().blob()).size]);
  return response;
}

self.addEventListener("fetch", (event) => {
  if (/\/pyodide\/\w+\/[^/]*\.(mjs|wasm|zip)$|\.whl$/.test(new URL(event.request.url).pathname)) {
    event.respondWith(nndKept(event.request));
  }
});
