// A Web Worker: it gives the solver its messages and its turns. The first message is the compiled program.
"use strict";

/** @type {wasm_bindgen.Solver | undefined} */
let solver;
/** @type {number | undefined} */
let timer;
let hasTurnQueued = false;
// A timer waits at least 4 ms. A message to oneself does not, and still lets the page's messages in.
const turns = new MessageChannel();

/**
 * Rust calls this.
 * @param {Uint8Array} bytes A view of the program's memory, which has to be copied.
 */
// eslint-disable-next-line no-unused-vars
function postToPage(bytes) {
  const copy = bytes.slice();
  self.postMessage(copy, { transfer: [copy.buffer] });
}

function queueTurn() {
  clearTimeout(timer);
  if (!hasTurnQueued) {
    hasTurnQueued = true;
    turns.port2.postMessage(null);
  }
}

turns.port1.onmessage = () => {
  hasTurnQueued = false;
  const pause = solver?.work();
  if (pause === 0) {
    queueTurn();
  } else if (pause !== undefined) {
    timer = setTimeout(queueTurn, Math.ceil(pause));
  }
};

self.onmessage = (/** @type {MessageEvent<WebAssembly.Module | Uint8Array>} */ { data }) => {
  if (data instanceof Uint8Array) {
    solver?.receive(data);
    queueTurn();
  } else {
    wasm_bindgen.initSync({ module: data });
    solver = new wasm_bindgen.Solver();
  }
};
