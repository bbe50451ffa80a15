// Checks the browser, loads the program, and starts it.
"use strict";

/** @type {Page | undefined} Rust finds the page under this name. */
// eslint-disable-next-line no-unused-vars
let page;

const UPDATE = "Use Chrome or Edge 96, Firefox 114, Safari 16.4, or anything newer.";
/** The smallest program that uses a vector instruction: a function that returns i8x16.splat(0). */
const SIMD_PROBE = [0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 8, 1, 6, 0, 65, 0, 253, 15, 11];
const GZIP_MARK = 0x1f;

/** @param {string} id */
function element(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @param {string} text */
function fail(text) {
  element("message").textContent = text;
  element("progress").hidden = true;
  element("loading").hidden = false;
}

/** What this browser lacks, if anything. */
function obstacle() {
  if (typeof WebAssembly !== "object") {
    return `Vlasoscope needs WebAssembly, which this browser lacks or has switched off. ${UPDATE}`;
  }
  if (!WebAssembly.validate(new Uint8Array(SIMD_PROBE)) || typeof DecompressionStream !== "function") {
    return `This browser is too old for Vlasoscope. ${UPDATE}`;
  }
  return undefined;
}

/** The gzipped program, from the text of its element. */
function programInside() {
  const text = atob(element("program").textContent ?? "");
  const decoded = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) decoded[i] = text.charCodeAt(i);
  return new Blob([decoded]);
}

/** @param {string} name */
function loadScript(name) {
  return new Promise((resolve, reject) => {
    const script = document.createElement("script");
    script.src = name;
    script.onload = resolve;
    script.onerror = () => reject(new Error(`${name} could not be loaded. Reload, or tell the page's owner`));
    document.head.append(script);
  });
}

/**
 * The gzipped program: from inside this file, or from beside it.
 * @returns {Promise<Blob>}
 */
async function packedProgram() {
  const { file, script, bytes } = element("program").dataset;
  if (!file || !script) return programInside();
  const response = await fetch(file).catch(() => undefined);
  if (!response) {
    // To a sandboxed frame or a page on disk, even its own folder is another site, which only a script may come from.
    await loadScript(script);
    return programInside();
  }
  if (!response.ok || !response.body) {
    throw new Error(`the server answered ${response.status} for ${file}. Reload, or tell the page's owner`);
  }
  const progress = /** @type {HTMLProgressElement} */ (element("progress"));
  const reader = response.body.getReader();
  const parts = [];
  let received = 0;
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    parts.push(part.value);
    received += part.value.length;
    progress.value = received / Number(bytes);
  }
  return new Blob(parts);
}

/** @param {Blob} packed */
async function compile(packed) {
  // Some servers have the browser unpack a .gz file on its way.
  const [first] = new Uint8Array(await packed.slice(0, 1).arrayBuffer());
  const stream = first === GZIP_MARK ? packed.stream().pipeThrough(new DecompressionStream("gzip")) : packed.stream();
  return WebAssembly.compile(await new Response(stream).arrayBuffer());
}

async function start() {
  const lack = obstacle();
  if (lack) return fail(lack);
  const canvas = /** @type {HTMLCanvasElement} */ (element("canvas"));
  const compiling = packedProgram().then(compile);
  // The graphics start while the program is on its way.
  // The window smooths its own edges, and has no depth.
  const plain = { antialias: false, depth: false };
  if (!canvas.getContext("webgl2", plain) && !canvas.getContext("webgl", plain)) {
    return fail("Vlasoscope needs WebGL, which this browser has switched off. Turn on hardware acceleration in its settings, or try another browser.");
  }
  canvas.addEventListener("webglcontextlost", () => {
    fail("The browser has taken the graphics away, to save memory. Reload the page, and the experiment comes back.");
  });
  const program = await compiling;
  await wasm_bindgen({ module_or_path: program });
  page = new Page(canvas, `${element("bindings").textContent}\n${element("worker").textContent}`, program);
  addEventListener("error", ({ error }) => {
    if (error instanceof WebAssembly.RuntimeError || error?.message?.startsWith("internal fault")) {
      fail(`Vlasoscope stopped (${error.message}). Reload the page. If that happens again, please report it with this page's address.`);
    }
  });
  // eframe adds an unseen field for typing, and gives it the keyboard. A frame must not take that from the notes around it.
  document.body.inert = true;
  await wasm_bindgen.start(canvas).finally(() => (document.body.inert = false));
  for (const field of document.querySelectorAll("input")) field.tabIndex = -1;
  element("loading").hidden = true;
  if (window.parent === window) canvas.focus();
}

start().catch((error) => fail(`Vlasoscope could not start: ${error?.message ?? error}.`));
