// A widget that shows what the kernel sends back, with one request in flight and the latest winning.

function render({ model, el }) {
  let waiting = null;
  let flying = false;

  function sendNext() {
    if (flying || waiting === null) return;
    model.send({ x: waiting });
    [waiting, flying] = [null, true];
  }

  model.on("msg:custom", ({ x }) => {
    el.textContent = x;
    flying = false;
    sendNext();
  });
  el.addEventListener("move", (event) => {
    waiting = event.detail;
    sendNext();
  });
  el.classList.add("echo");
  el.textContent = -1.8;
}

export default { render };
