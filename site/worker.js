// Does one job at a time for the pool.

import { Files } from "./files.js";
import initialise, { work } from "./insectarium.js";
import { Port } from "./port.js";

let port;
let memory;

const die = (cause) => postMessage({ death: String(cause) });
globalThis.reportPanic = (cause) => die(`internal error, please report it: ${cause}`);
addEventListener("unhandledrejection", (event) => die(event.reason));

/** The pool waits for this lock, and so learns of an end that raises no event. Says whether it is held. */
function holdForLife(name) {
  return new Promise((resolve) => {
    const hold = () => new Promise(() => resolve(true));
    if (navigator.locks) navigator.locks.request(name, hold).catch(() => resolve(false));
    else resolve(false);
  });
}

async function perform({ request, snapshot = [new Map(), new Map()] }) {
  const write = (path, bytes) => postMessage({ written: { path, bytes: bytes.slice() } });
  globalThis.files = Object.assign(new Files(...snapshot), { write });
  port = new Port((message, buffers) => postMessage(message, buffers));
  const end = await work(request, port);
  port = undefined;
  postMessage({ end, bytes: memory.buffer.byteLength }, [end.buffer]);
}

onmessage = async ({ data }) => {
  if (data.module) {
    ({ memory } = await initialise({ module_or_path: data.module }));
    postMessage({ ready: { holdsLock: await holdForLife(data.name) } });
  } else if (data.job) {
    await perform(data.job);
  } else {
    port?.hear(data);
  }
};
