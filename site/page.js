// What the window needs of the page around it: its address, files that arrive, the clipboard and the keys.

const isModel = (name) => /\.(ode|ron|talk)$/i.test(name);

/** The program's shortcuts that a browser would also act on. */
const isOurs = (event) => event.key === "F1" || ((event.ctrlKey || event.metaKey) && !event.altKey && /^[bdefgkimy1-9]$/.test(event.key));

/** For a page that is refused the clipboard, as one is over plain http or in some frames. */
function copyFromField(text) {
  const [field, focused] = [Object.assign(document.createElement("textarea"), { value: text }), document.activeElement];
  field.addEventListener("copy", (event) => event.stopPropagation());
  document.body.append(field);
  field.select();
  const isCopied = document.execCommand("copy");
  field.remove();
  focused?.focus();
  if (!isCopied) prompt("This browser would not copy it, so copy it from here:", text);
}

export class Page {
  #files;
  #arrivals = [];
  #wake = () => {};
  #recordCrash = () => {};
  /** The last Ctrl+C or Ctrl+X. */
  #clipboardEvent;
  #chooser = Object.assign(document.createElement("input"), { type: "file", multiple: true, hidden: true });

  constructor(files) {
    this.#files = files;
    document.body.append(this.#chooser);
    this.#chooser.addEventListener("change", () => this.#takeFiles([...this.#chooser.files]));
    addEventListener("hashchange", () => this.link() && this.#arrive(this.link()));
    addEventListener("keydown", (event) => isOurs(event) && event.preventDefault(), true);
    for (const kind of ["copy", "cut"]) addEventListener(kind, (event) => (this.#clipboardEvent = event), true);
    for (const kind of ["dragover", "drop"]) {
      const intercept = (event) => {
        event.preventDefault();
        event.stopPropagation();
        if (kind === "drop") this.#takeFiles([...event.dataTransfer.files]);
      };
      addEventListener(kind, intercept, true);
    }
  }

  #arrive(source) {
    this.#arrivals.push(source);
    this.#wake();
  }

  /** Of several, the model is opened, and may then read the others as its tables. With no model, they may all be tracks. */
  async #takeFiles(files) {
    try {
      await Promise.all(files.map((file) => this.#files.take(file)));
    } catch (cause) {
      return alert(`That cannot be read, and may be a folder: ${cause.message}`);
    }
    const names = files.map((file) => file.name);
    if (names.length > 0) this.#arrive(names.find(isModel) ?? names.join("\n"));
  }

  address() {
    return location.origin + location.pathname;
  }

  link() {
    return location.hash.length > 1 ? location.href : undefined;
  }

  forgetLink() {
    history.replaceState(null, "", location.pathname + location.search);
  }

  chooseFiles(endings) {
    // A tablet would grey out every ending that it does not know.
    const accept = navigator.maxTouchPoints > 0 ? "" : endings.map((ending) => `.${ending}`).join();
    Object.assign(this.#chooser, { accept, value: "" }).click();
  }

  /** From now on a crash raises the count in the file at `path` to `count`, and leaving without one removes that file. */
  recordCrashes(path, count) {
    const alive = new AbortController();
    const stored = () => Number(new TextDecoder().decode(this.#files.read(path)));
    addEventListener("pagehide", () => stored() > count && this.#files.remove(path), { signal: alive.signal });
    this.#recordCrash = () => {
      alive.abort();
      // The link may be what crashed it.
      this.forgetLink();
      this.#files.write(path, new TextEncoder().encode(Math.max(stored(), count)));
    };
  }

  crashed() {
    try {
      this.#recordCrash();
    } catch (cause) {
      console.info(`The crash could not be recorded: ${cause}`);
    }
  }

  onArrival(wake) {
    this.#wake = wake;
  }

  /** `take` is offered each key while that is being pressed, and says whether it has dealt with it. */
  onKey(take) {
    const offer = (event) => {
      if (event.repeat || event.altKey || event.shiftKey || !take(event.key ?? "", event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      event.stopPropagation();
    };
    addEventListener("keydown", offer, true);
  }

  takeArrival() {
    return this.#arrivals.shift();
  }

  isTouched() {
    return matchMedia("(pointer: coarse)").matches;
  }

  setTitle(title) {
    document.title = title;
  }

  /** A browser may refuse, and the layout then fills the page. */
  fillScreen(fills) {
    if (fills) document.documentElement.requestFullscreen?.().catch(() => {});
    else if (document.fullscreenElement) document.exitFullscreen();
  }

  async copy(text) {
    // While the browser's own event lasts, any page may fill the clipboard through it.
    if (this.#clipboardEvent?.eventPhase) return this.#clipboardEvent.clipboardData.setData("text/plain", text);
    try {
      await navigator.clipboard.writeText(text);
    } catch {
      copyFromField(text);
    }
  }
}
