// The work's end of a job, in a worker or on the page.

/** Each worker has a WebAssembly memory, and Chromium has room for about a hundred among all the pages of a site. */
const MOST_CORES = 16;
export const CORES = Math.min(navigator.hardwareConcurrency || 2, MOST_CORES);

/** Timers cannot count further. */
const FOR_EVER = 2 ** 31;

/** Lets messages in without a timer, which would take 4 ms. */
const turns = new MessageChannel();
const waitingForTurn = [];
turns.port1.onmessage = () => waitingForTurn.shift()();

export class Port {
  cores = CORES;
  #tell;
  #inbox = [];
  #isClosed = false;
  #stopWaiting = () => {};
  #delegated = new Map();
  #delegations = 0;

  /** @param tell Takes a message for the holder, and the buffers that go with it. */
  constructor(tell) {
    this.#tell = tell;
  }

  reply(reply) {
    this.#tell({ reply }, [reply.buffer]);
  }

  /** The next message, undefined if none comes in time, or null once none ever can. */
  async receive(milliseconds) {
    if (this.#inbox.length === 0 && !this.#isClosed) {
      let timer;
      await new Promise((resolve) => {
        this.#stopWaiting = resolve;
        if (milliseconds < 1) {
          waitingForTurn.push(resolve);
          turns.port2.postMessage(null);
        } else if (milliseconds < FOR_EVER) {
          timer = setTimeout(resolve, milliseconds);
        }
      });
      clearTimeout(timer);
    }
    return this.#inbox.shift() ?? (this.#isClosed ? null : undefined);
  }

  /** Has another worker do a part, and gives its end. */
  delegate(request) {
    if (this.#isClosed) return Promise.resolve(null);
    const number = this.#delegations++;
    this.#tell({ part: { number, request } }, [request.buffer]);
    return new Promise((resolve) => this.#delegated.set(number, resolve));
  }

  /** Takes one of the holder's messages. An empty one only ends a wait. */
  hear({ message, partEnd, closes }) {
    if (message) this.#inbox.push(message);
    if (partEnd) {
      this.#delegated.get(partEnd.number)(partEnd.end);
      this.#delegated.delete(partEnd.number);
    }
    if (closes) {
      this.#isClosed = true;
      this.#delegated.forEach((resolve) => resolve(null));
    }
    this.#stopWaiting();
  }
}
