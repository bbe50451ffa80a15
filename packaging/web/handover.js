// Copies, downloads and new tabs. A browser may refuse each, above all in a frame, and the page then shows
// the thing itself, to be taken by hand. `src/window/app/handover.rs` declares the same functions for Rust.
"use strict";

const DOWNLOAD_LIFE_MS = 60_000;
const MOST_SHOWN_BYTES = 1 << 20;

class Handover {
  constructor() {
    /** @type {string | undefined} */
    this.notice = undefined;
    /** @type {string | undefined} The address of the file that is on offer. */
    this.offered = undefined;
    const dismiss = () => {
      this.withdraw();
      element("canvas").focus({ preventScroll: true });
    };
    element("offer-close").onclick = dismiss;
    element("offer").onkeydown = (event) => {
      if (event.key === "Escape") dismiss();
    };
  }

  /**
   * @param {string} text
   * @param {string | undefined} notice What to say if the clipboard takes it.
   */
  async copyText(text, notice) {
    this.withdraw();
    try {
      await navigator.clipboard.writeText(text);
    } catch {
      if (!copyByCommand(text)) return this.offerText("This browser did not let the page copy. Copy it from here.", text);
    }
    this.announce(notice);
  }

  /**
   * @param {Uint8Array<ArrayBuffer>} png
   * @param {string} notice
   */
  async copyPicture(png, notice) {
    this.withdraw();
    const file = new Blob([png], { type: "image/png" });
    try {
      await navigator.clipboard.write([new ClipboardItem({ [file.type]: file })]);
      this.announce(notice);
    } catch {
      const picture = new Image();
      picture.alt = "The picture to copy";
      picture.src = this.offered = URL.createObjectURL(file);
      this.offer(["This browser did not let the page copy. Right-click the picture, or hold a finger on it, to copy it."], picture);
    }
  }

  /** @param {string | undefined} notice */
  announce(notice) {
    this.notice = notice;
    wasm_bindgen.wake();
  }

  takeNotice() {
    const notice = this.notice;
    this.notice = undefined;
    return notice;
  }

  /**
   * @param {string} name
   * @param {Uint8Array<ArrayBuffer>} bytes
   */
  download(name, bytes) {
    this.withdraw();
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
    link.download = link.textContent = name;
    link.click();
    if (!mayBeSandboxed()) return void setTimeout(() => URL.revokeObjectURL(link.href), DOWNLOAD_LIFE_MS);
    // A sandbox drops a download without a sign.
    this.offered = link.href;
    const text = asText(bytes);
    const remedy = `Right-click the name and choose “Save link as”${text ? ", or copy the text below into a file" : ""}.`;
    this.offer(["If ", link, ` does not arrive, this site forbids downloads. ${remedy}`], text ? textBox(text) : undefined);
  }

  /** @param {string} address */
  openTab(address) {
    const tab = open(address, "_blank");
    if (!tab) this.offerText("This browser did not let the page open a tab. Copy this address into one.", address);
  }

  /**
   * @param {string} advice
   * @param {string} text
   */
  offerText(advice, text) {
    const box = textBox(text);
    this.offer([advice], box);
    box.focus({ preventScroll: true });
  }

  /**
   * @param {(string | Node)[]} advice Strings are set as text, never as HTML.
   * @param {Node | undefined} thing
   */
  offer(advice, thing) {
    element("offer").hidden = false;
    element("offer-advice").replaceChildren(...advice);
    element("offer-thing").replaceChildren(thing ?? "");
  }

  withdraw() {
    element("offer").hidden = true;
    const address = this.offered;
    this.offered = undefined;
    if (address) setTimeout(() => URL.revokeObjectURL(address), DOWNLOAD_LIFE_MS);
  }
}

/** A tab that a sandboxed frame has opened is in the sandbox too. */
function mayBeSandboxed() {
  return window.parent !== window || (origin === "null" && location.protocol !== "file:");
}

/**
 * The older way to copy, which also works over plain http and in a frame from another site.
 * @param {string} text
 */
function copyByCommand(text) {
  let isFilled = false;
  const fill = (/** @type {ClipboardEvent} */ event) => {
    event.clipboardData?.setData("text/plain", text);
    isFilled = event.clipboardData !== null;
    event.preventDefault();
    event.stopPropagation();
  };
  addEventListener("copy", fill, true);
  const isDone = document.execCommand("copy");
  removeEventListener("copy", fill, true);
  return isDone && isFilled;
}

/**
 * A file's text, if it is text and short enough to show.
 * @param {Uint8Array} bytes
 */
function asText(bytes) {
  try {
    return bytes.length <= MOST_SHOWN_BYTES ? new TextDecoder("utf-8", { fatal: true }).decode(bytes) : undefined;
  } catch {
    return undefined;
  }
}

/** @param {string} text */
function textBox(text) {
  const box = document.createElement("textarea");
  box.value = text;
  box.readOnly = true;
  box.setAttribute("aria-label", "The text to copy");
  box.onfocus = () => box.select();
  return box;
}

/** Rust finds it under this name. */
// eslint-disable-next-line no-unused-vars
const handover = new Handover();
