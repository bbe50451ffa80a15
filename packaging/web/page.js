// What the program asks of the page. `src/window/app/page.rs` declares the same functions for Rust.
"use strict";

const MOST_UPLOAD_BYTES = 256 << 20;

/** @typedef {{ name: string, bytes?: Uint8Array }} Upload */

/** The page's end of one Web Worker. */
class Line {
  /**
   * @param {string} script The address of the worker's code.
   * @param {WebAssembly.Module} program
   */
  constructor(script, program) {
    /** @type {Uint8Array[]} */
    this.messages = [];
    /** @type {string | undefined} Why the worker died. */
    this.fault = undefined;
    this.worker = new Worker(script);
    this.worker.onmessage = (event) => {
      this.messages.push(event.data);
      wasm_bindgen.wake();
    };
    this.worker.onerror = (event) => {
      event.preventDefault();
      this.fault ??= event.message || "this page may not start a Web Worker";
      wasm_bindgen.wake();
    };
    this.worker.postMessage(program);
  }

  /** @param {Uint8Array} bytes A view of the program's memory, which has to be copied. */
  post(bytes) {
    const copy = bytes.slice();
    this.worker.postMessage(copy, [copy.buffer]);
  }

  receive() {
    return this.messages.shift();
  }

  close() {
    this.worker.terminate();
  }
}

// eslint-disable-next-line no-unused-vars
class Page {
  /**
   * @param {HTMLCanvasElement} canvas
   * @param {string} workerCode
   * @param {WebAssembly.Module} program
   */
  constructor(canvas, workerCode, program) {
    this.canvas = canvas;
    this.program = program;
    this.workerScript = URL.createObjectURL(new Blob([workerCode], { type: "text/javascript" }));
    /** @type {Upload[]} */
    this.uploads = [];
    /** @type {string | undefined} */
    this.newAddress = undefined;
    this.isInSight = true;
    this.isEmbedded = false;
    this.isPresenting = false;
    this.hasUnsavedWork = false;
    this.wasTabBackward = false;
    this.mayTabLeave = false;
    this.listen();
  }

  listen() {
    addEventListener("hashchange", () => {
      this.newAddress = location.href;
      wasm_bindgen.wake();
    });
    document.addEventListener("visibilitychange", () => wasm_bindgen.wake());
    // A frame that has been scrolled out of sight rests too.
    new IntersectionObserver((entries) => {
      this.isInSight = entries[entries.length - 1].isIntersecting;
      wasm_bindgen.wake();
    }).observe(this.canvas);
    addEventListener("beforeunload", (event) => {
      if (!this.hasUnsavedWork) return;
      event.preventDefault();
      // Before version 119, Chrome asks only if this is set.
      event.returnValue = true;
    });

    // These listeners capture their events, so the canvas never sees them.
    const capture = { capture: true };
    addEventListener("dragover", (event) => {
      event.preventDefault();
      event.stopPropagation();
    }, capture);
    addEventListener("drop", (event) => {
      event.preventDefault();
      event.stopPropagation();
      this.upload(event.dataTransfer?.files);
    }, capture);
    // In lecture notes the wheel scrolls the notes, and zooms only with Ctrl.
    addEventListener("wheel", (event) => {
      if (this.isEmbedded && !event.ctrlKey) event.stopPropagation();
    }, capture);
    // Export's key would otherwise move to the browser's search field.
    addEventListener("keydown", (event) => {
      if ((event.ctrlKey || event.metaKey) && event.key === "e") event.preventDefault();
      if (event.key === "Tab") this.steerTab(event);
    }, capture);
    addEventListener("pointerdown", () => (this.mayTabLeave = false), capture);
  }

  /**
   * eframe keeps every Tab that it sees, so one that is to leave must not reach it.
   * @param {KeyboardEvent} event
   */
  steerTab(event) {
    if (this.mayTabLeave && event.shiftKey === this.wasTabBackward) event.stopPropagation();
    this.mayTabLeave = false;
    this.wasTabBackward = event.shiftKey;
  }

  /** Tab has been round all the controls. One more in the same direction leaves the page. */
  releaseTabKey() {
    this.mayTabLeave = true;
  }

  /** @param {FileList | null | undefined} files */
  async upload(files) {
    const read = async (/** @type {File} */ file) => {
      const buffer = file.size <= MOST_UPLOAD_BYTES ? await file.arrayBuffer().catch(() => undefined) : undefined;
      return { name: file.name, bytes: buffer && new Uint8Array(buffer) };
    };
    this.uploads = await Promise.all(Array.from(files ?? [], read));
    wasm_bindgen.wake();
  }

  chooseFiles() {
    const input = /** @type {HTMLInputElement} */ (document.getElementById("files"));
    input.value = "";
    input.onchange = () => {
      this.upload(input.files);
      this.canvas.focus();
    };
    input.click();
  }

  takeUploads() {
    return this.uploads.splice(0);
  }

  address() {
    return location.href;
  }

  takeNewAddress() {
    const address = this.newAddress;
    this.newAddress = undefined;
    return address;
  }

  /** @param {string} fragment */
  setFragment(fragment) {
    try {
      history.replaceState(null, "", fragment || "#");
    } catch {
      // A sandboxed frame may not change its address. Nobody sees that one anyway.
    }
  }

  /**
   * Both are set as text, never as HTML.
   * @param {string} title
   * @param {string} description
   */
  describe(title, description) {
    const wholeTitle = `${title} – Vlasoscope`;
    if (document.title !== wholeTitle) document.title = wholeTitle;
    if (this.canvas.getAttribute("aria-label") !== description) this.canvas.setAttribute("aria-label", description);
  }

  /** @param {boolean} isPresenting */
  setPresenting(isPresenting) {
    if (isPresenting === this.isPresenting) return;
    this.isPresenting = isPresenting;
    // Where a full screen is refused, as on an iPhone, presenting fills the tab.
    const change = isPresenting ? document.documentElement.requestFullscreen?.() : document.exitFullscreen?.();
    change?.catch(() => {});
  }

  /** @param {boolean} hasUnsavedWork */
  setUnsaved(hasUnsavedWork) {
    this.hasUnsavedWork = hasUnsavedWork;
  }

  /** @param {boolean} isEmbedded */
  setEmbedded(isEmbedded) {
    this.isEmbedded = isEmbedded;
  }

  startWorker() {
    return new Line(this.workerScript, this.program);
  }

  cores() {
    return navigator.hardwareConcurrency || 1;
  }

  width() {
    return innerWidth;
  }

  height() {
    return innerHeight;
  }

  isTouched() {
    return matchMedia("(pointer: coarse)").matches;
  }

  isHidden() {
    return document.hidden || !this.isInSight;
  }
}
