// The program's files. Those under HOME are text in local storage, those that the user chose or dropped are known by their
// names, and to write any other is to download it.

const HOME = "browser storage";
const KEY = "insectarium:";
/** Above any limit of the program's, so that it refuses a larger file in its own words. */
const MOST_BYTES = 101 << 20;

const STATE = `${HOME}/state.json`;
/** What followed the `#` when this tab last wrote its state. */
const LINK = "link";

const isStored = (path) => path.startsWith(`${HOME}/`);

/** Local storage, with the methods of a Map. Where it is forbidden, it is empty and cannot be written. */
const storage = {
  get(path) {
    try {
      return localStorage.getItem(KEY + path) ?? undefined;
    } catch {
      return undefined;
    }
  },
  keys() {
    try {
      return Object.keys(localStorage).filter((key) => key.startsWith(KEY)).map((key) => key.slice(KEY.length));
    } catch {
      return [];
    }
  },
  set(path, item) {
    try {
      localStorage.setItem(KEY + path, item);
    } catch (cause) {
      const trouble = cause.name === "QuotaExceededError" ? "this browser's storage is full, until drafts are deleted and erased in the preset menu" : "this browser forbids storage";
      throw new Error(`${trouble}; Save as… can download a preset instead`, { cause });
    }
  },
  delete: (path) => localStorage.removeItem(KEY + path),
};

/** Uses the storage of this tab alone, if there is any to be had. */
function ofTab(use) {
  try {
    return use(sessionStorage);
  } catch {
    return undefined;
  }
}

let hasAskedToPersist = false;

/**
 * Asks the browser not to erase the storage by itself. Firefox puts that question to the user, so it waits until they
 * save something.
 */
function askToPersist(path) {
  const isSaved = ["presets", "talks"].some((folder) => path.startsWith(`${HOME}/${folder}/`));
  if (hasAskedToPersist || !isSaved) return;
  hasAskedToPersist = true;
  navigator.storage?.persist?.().catch(() => {});
}

function download(name, blob) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export class Files {
  /**
   * @param stored By path: the time of writing, a line break and the text.
   * @param given By name: `time`, `blob`, and on the page `bytes`, since only a worker can wait for a blob.
   */
  constructor(stored, given) {
    this.stored = stored;
    this.given = given;
  }

  static ofPage() {
    return new Files(storage, new Map());
  }

  /** Whether this page was reloaded, and has the state that it wrote under this very address. */
  isReloaded() {
    const [navigation] = performance.getEntriesByType("navigation");
    return navigation?.type === "reload" && Boolean(ofTab((tab) => tab.getItem(KEY + STATE) && tab.getItem(KEY + LINK) === location.hash));
  }

  /**
   * Does `open` with the state that this tab last wrote, whatever another has written since. One whose tables lie beside it
   * is not kept, since the other tab may remove them.
   */
  async withOwnState(open) {
    const shared = this.stored;
    let own = ofTab((tab) => tab.getItem(KEY + STATE));
    // A state that is set aside must not be found again, here or after a reload. Another tab's is left alone.
    const forgetOwn = () => {
      if (shared.get(STATE) === own) shared.delete(STATE);
      ofTab((tab) => tab.removeItem(KEY + STATE));
      own = undefined;
    };
    if (own) {
      this.stored = {
        ...shared,
        get: (path) => (path === STATE ? own : shared.get(path)),
        delete: (path) => (path === STATE ? forgetOwn() : shared.delete(path)),
      };
    }
    try {
      await open();
    } finally {
      this.stored = shared;
    }
  }

  /** The arguments that make a worker's copy. */
  snapshot() {
    const stored = this.stored.keys().map((path) => [path, this.stored.get(path)]);
    const given = [...this.given].map(([name, { time, blob }]) => [name, { time, blob }]);
    return [new Map(stored), new Map(given)];
  }

  home() {
    return HOME;
  }

  #give(name, bytes) {
    this.given.set(name, { time: Date.now(), bytes, blob: new Blob([bytes]) });
  }

  async take(file) {
    this.#give(file.name, new Uint8Array(await file.slice(0, MOST_BYTES).arrayBuffer()));
  }

  read(path) {
    const [item, file] = [this.stored.get(path), this.given.get(path)];
    if (item !== undefined) return new TextEncoder().encode(item.slice(item.indexOf("\n") + 1));
    return file && (file.bytes ?? new Uint8Array(new FileReaderSync().readAsArrayBuffer(file.blob)));
  }

  /** When it was last changed, and its length. */
  stamp(path) {
    const [item, file] = [this.stored.get(path), this.given.get(path)];
    return item === undefined ? file && [file.time, file.blob.size] : [parseInt(item), item.length];
  }

  /** Newest first. */
  list(folder) {
    const paths = [...this.stored.keys()].filter((path) => path.startsWith(`${folder}/`));
    const times = new Map(paths.map((path) => [path, this.stamp(path)?.[0] ?? 0]));
    return paths.sort((a, b) => times.get(b) - times.get(a));
  }

  #store(path, item) {
    this.stored.set(path, item);
    askToPersist(path);
    if (path !== STATE) return;
    ofTab((tab) => tab.removeItem(KEY + STATE));
    if (/^ {2}"(preset|saved)_table"/m.test(item)) return;
    ofTab((tab) => {
      tab.setItem(KEY + STATE, item);
      tab.setItem(KEY + LINK, location.hash);
    });
  }

  write(path, bytes) {
    if (isStored(path)) return this.#store(path, `${Date.now()}\n${new TextDecoder().decode(bytes)}`);
    // The bytes lie in the program's memory, which will be used again.
    if (this.given.has(path)) this.#give(path, bytes.slice());
    download(path.split("/").pop(), new Blob([bytes], { type: "application/octet-stream" }));
  }

  remove(path) {
    (isStored(path) ? this.stored : this.given).delete(path);
  }

  /** Needs no room for two copies. */
  move(from, to) {
    const [bytes, item] = [this.read(from), this.stored.get(from)];
    if (!bytes) throw new Error(`${from} is gone`);
    if (item !== undefined) this.stored.delete(from);
    try {
      if (isStored(to)) this.write(to, bytes);
      else this.#give(to, bytes);
    } catch (cause) {
      if (item !== undefined) this.stored.set(from, item);
      throw cause;
    }
    this.given.delete(from);
  }
}
