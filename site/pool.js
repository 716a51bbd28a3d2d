// Gives jobs to workers. A job has one to itself, and the parts of experiments share one for each core, up to a limit.

import { CORES, Port } from "./port.js";

/** Work that has not ended this many milliseconds after it was cancelled is ended with its worker. */
const GRACE = 250;
/** More cancelled jobs than this are waited for, or a moving slider would start a worker in every frame. */
const MOST_CANCELLED = 2;
/** A worker's memory never shrinks, so one that has grown this large is replaced. */
const MOST_IDLE_BYTES = 256 << 20;
/** After a worker has failed to start, the others do the work for this many milliseconds before another is tried. */
const RETRY = 30_000;

/** The holder's end of a job. Its end is the work's bytes, a failure in words, or null if it was cancelled. */
class Line {
  reply;
  end;
  hasEnded = false;
  isCancelled = false;
  /** Messages that were sent before it began. */
  early = [];
  parts = new Set();
  tell = (message) => this.early.push(message);

  constructor(pool, job, wake, isPart = false) {
    Object.assign(this, { pool, job, wake, isPart });
  }

  send(message) {
    this.tell({ message });
  }

  cancel() {
    if (this.hasEnded || this.isCancelled) return;
    this.isCancelled = true;
    this.tell({ closes: true });
    this.parts.forEach((part) => part.abandon());
    this.pool.withdraw(this);
  }

  abandon() {
    this.wake = () => {};
    this.cancel();
  }

  takeReply() {
    const { reply } = this;
    this.reply = undefined;
    return reply;
  }

  takeEnd() {
    const { end } = this;
    this.end = undefined;
    return end;
  }

  receive(reply) {
    this.reply = reply;
    this.wake();
  }

  finish(end) {
    Object.assign(this, { end, hasEnded: true, tell: () => {} });
    this.parts.forEach((part) => part.abandon());
    this.wake();
  }
}

export class Pool {
  #module;
  #work;
  #files;
  #waiting = new Set();
  /** Each has a `thread`, `isReady`, and its `line` while it has one. */
  #workers = new Set();
  #lastFailure = -Infinity;

  constructor(module, work, files) {
    this.#module = module;
    this.#work = work;
    this.#files = files;
    this.#dispatch();
  }

  start(request, needs, wake) {
    const snapshot = needs === "files" ? this.#files.snapshot() : undefined;
    const line = new Line(this, { request, snapshot }, wake);
    if (needs === "storage") this.#doHere(line);
    else this.#queue(line);
    return line;
  }

  /** How many are waiting or with a worker. */
  jobs() {
    return this.#waiting.size + [...this.#workers].filter((worker) => worker.line).length;
  }

  withdraw(line) {
    if (this.#waiting.delete(line)) return line.finish(null);
    const worker = [...this.#workers].find((worker) => worker.line === line);
    if (worker) setTimeout(() => worker.line === line && this.#dismiss(worker, null), GRACE);
  }

  async #doHere(line) {
    const port = new Port(({ reply }) => line.receive(reply));
    const ended = new AbortController();
    line.tell = (message) => port.hear(message);
    // What waits to be stored must not wait for a page that is going.
    for (const leaving of ["pagehide", "visibilitychange"]) {
      addEventListener(leaving, () => port.hear({}), { signal: ended.signal });
    }
    line.finish(await this.#work(line.job.request, port));
    ended.abort();
  }

  #queue(line) {
    this.#waiting.add(line);
    // A job that is dropped in the frame that made it need never start.
    queueMicrotask(() => this.#dispatch());
  }

  #dispatch() {
    const count = (test) => [...this.#workers].filter(test).length;
    let freeCores = CORES - count(({ line }) => line?.isPart && !line.isCancelled);
    const idle = [...this.#workers].filter((worker) => worker.isReady && !worker.line);
    let unplaced = 0;
    for (const line of [...this.#waiting].sort((a, b) => a.isPart - b.isPart)) {
      if (line.isPart && freeCores-- <= 0) break;
      if (idle.length > 0) this.#assign(idle.shift(), line);
      else unplaced++;
    }
    idle.slice(CORES + 2).forEach((worker) => this.#retire(worker));
    if (performance.now() - this.#lastFailure < RETRY && this.#canGoOn()) return;
    // One more than is needed stands by, since a worker takes a moment to start.
    const surplus = Math.max(0, count(({ line }) => line?.isCancelled) - MOST_CANCELLED);
    for (let free = count(({ line }) => !line) + surplus; free < unplaced + 1; free++) this.#spawn();
  }

  /** Whether some worker is free or soon will be. A whole job may last for ever, or be waiting for its parts. */
  #canGoOn() {
    return [...this.#workers].some(({ line }) => !line || line.isPart);
  }

  #assign(worker, line) {
    this.#waiting.delete(line);
    worker.line = line;
    line.tell = (message) => worker.thread.postMessage(message);
    worker.thread.postMessage({ job: line.job }, [line.job.request.buffer]);
    line.early.splice(0).forEach(line.tell);
  }

  #spawn() {
    const name = `insectarium worker ${Math.random()}`;
    const worker = { name, thread: new Worker(new URL("worker.js", import.meta.url), { type: "module" }), isReady: false };
    worker.thread.onmessage = ({ data }) => this.#workers.has(worker) && this.#hear(worker, data);
    worker.thread.onerror = (event) => {
      event.preventDefault();
      this.#onError(worker, event.message ?? "it could not be fetched, so reload the page");
    };
    worker.thread.postMessage({ module: this.#module, name });
    this.#workers.add(worker);
  }

  #hear(worker, { ready, reply, part, written, end, bytes, death }) {
    if (death) return this.#onError(worker, death);
    if (reply) return worker.line.receive(reply);
    if (part) return this.#delegate(worker.line, part);
    if (written) return this.#write(worker, written);
    if (ready) {
      worker.isReady = true;
      if (ready.holdsLock) navigator.locks.request(worker.name, () => this.#onError(worker, "the browser ended it"));
    } else {
      worker.line.finish(end);
      worker.line = undefined;
      if (bytes > MOST_IDLE_BYTES) this.#retire(worker);
    }
    this.#dispatch();
  }

  #delegate(whole, { number, request }) {
    if (whole.isCancelled) return;
    const report = () => {
      whole.parts.delete(part);
      whole.tell({ partEnd: { number, end: part.end } });
    };
    const part = new Line(this, { request }, report, true);
    whole.parts.add(part);
    this.#queue(part);
  }

  #write(worker, { path, bytes }) {
    // Work that went on to its end would otherwise report a file that was never written.
    if (worker.line.isCancelled) return this.#dismiss(worker, null);
    try {
      this.#files.write(path, bytes);
    } catch (cause) {
      this.#dismiss(worker, `cannot write ${path}: ${cause.message}`);
    }
  }

  #retire(worker) {
    this.#workers.delete(worker);
    worker.thread.terminate();
  }

  #dismiss(worker, end) {
    this.#retire(worker);
    worker.line?.finish(end);
    worker.line = undefined;
    this.#dispatch();
  }

  #onError(worker, cause) {
    if (!this.#workers.has(worker)) return;
    // A program that cannot get memory ends with nothing more to say than this word.
    const failure = `a worker stopped: ${/unreachable/i.test(cause) ? "it ran out of memory" : cause}`;
    if (worker.isReady) return this.#dismiss(worker, failure);
    this.#retire(worker);
    this.#lastFailure = performance.now();
    if (this.#canGoOn()) return;
    // Another would fail to start too, so none is tried until there is a new job.
    this.#waiting.forEach((line) => line.finish(failure));
    this.#waiting.clear();
  }
}
