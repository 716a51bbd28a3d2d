// Fetches the program, gives it what it needs of the page, and opens its window.

import { Files } from "./files.js";
import initialise, { openWindow, work } from "./insectarium.js";
import { Page } from "./page.js";
import { Pool } from "./pool.js";

const GZIP = [0x1f, 0x8b];

/** Packed here, because many hosts would send it as it is. One that does know the ending has unpacked it already. */
async function fetchProgram(progress) {
  const response = await fetch(new URL("insectarium.wasm.gz", import.meta.url));
  if (!response.ok) throw new Error(`the server answered ${response.status} for the program`);
  const chunks = [];
  const reader = response.body.getReader();
  for (let read = await reader.read(); !read.done; read = await reader.read()) {
    chunks.push(read.value);
    progress.value += read.value.length;
  }
  const blob = new Blob(chunks);
  const opening = new Uint8Array(await blob.slice(0, 2).arrayBuffer());
  const isPacked = GZIP.every((byte, index) => opening[index] === byte);
  const stream = isPacked ? blob.stream().pipeThrough(new DecompressionStream("gzip")) : blob.stream();
  performance.mark("fetched");
  return WebAssembly.compile(await new Response(stream).arrayBuffer());
}

/** A lack of memory or of stack stops the program without a panic. */
const isTrap = (error) => error instanceof WebAssembly.RuntimeError || /call stack|too much recursion/.test(error?.message);

let hasCrashed = false;

/** A panic is followed by a trap, which says less. */
function reportCrash(cause) {
  if (hasCrashed) return;
  hasCrashed = true;
  globalThis.page.crashed();
  document.body.inert = false;
  giveUp(`Insectarium has stopped. A reload starts it safely, and offers your work back. Please report this: ${cause}`);
}

/** A reader who scrolls past a frame must not be caught by it, so it takes the wheel only from a click until the pointer leaves. */
function leaveWheelToOuterPage() {
  let isEngaged = false;
  addEventListener("pointerdown", () => (isEngaged = true), true);
  document.documentElement.addEventListener("pointerleave", () => (isEngaged = false));
  addEventListener("wheel", (event) => isEngaged || event.stopPropagation(), true);
  for (const element of [document.documentElement, document.body]) element.style.overscrollBehavior = "auto";
}

async function start() {
  const canvas = document.querySelector("canvas");
  const module = await fetchProgram(document.querySelector("progress"));
  globalThis.files = Files.ofPage();
  globalThis.page = new Page(globalThis.files);
  globalThis.pool = new Pool(module, work, globalThis.files);
  globalThis.reportPanic = reportCrash;
  addEventListener("error", ({ error }) => isTrap(error) && reportCrash(error));
  addEventListener("unhandledrejection", ({ reason }) => isTrap(reason) && reportCrash(reason));
  canvas.addEventListener("webglcontextlost", () => giveUp("The browser has taken its graphics away. A reload brings your work back."));
  await initialise({ module_or_path: module });
  // The window takes the keyboard as it opens. Within another page, that would also scroll that page to here.
  const isFramed = window !== window.top;
  document.body.inert = isFramed;
  if (isFramed) leaveWheelToOuterPage();
  try {
    await globalThis.files.withOwnState(() => openWindow(canvas, globalThis.page.link(), globalThis.files.isReloaded()));
  } finally {
    document.body.inert = false;
  }
  document.getElementById("cover").hidden = true;
  if (!isFramed) canvas.focus();
}

async function keepForOffline() {
  try {
    await navigator.serviceWorker.register("offline.js");
  } catch (cause) {
    console.info(`Insectarium will not work offline here: ${cause}`);
  }
}

start().then(keepForOffline, (cause) => giveUp(`Insectarium could not start: ${cause.message ?? cause}`));
