// Serves the built site on loopback, under a path and with no special headers, and opens it in a browser.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { chromium } from "playwright-core";
import puppeteer from "puppeteer-core";

const TARGET = process.env.CARGO_TARGET_DIR ?? "target";
const SITE = process.env.SITE ?? join(TARGET, "site");
const PROGRAM = process.env.PROGRAM ?? join(TARGET, "release", "insectarium");
const PATH = "/some/course/";
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".svg": "image/svg+xml" };
/** Another name for the test's own server, under which a page is as little trusted as any over plain http. */
export const PLAIN_HOST = "plain.test";
/** Only a hang should reach this. */
const PATIENCE = 120_000;

/** What the desktop program prints. */
export const desktop = (...words) => execFileSync(PROGRAM, words, { encoding: "utf8", maxBuffer: 1 << 28, stdio: "pipe" }).trim();

/** `pages` may be given other pages, by path. `headers` go with every answer. */
export async function serve(headers = {}) {
  const pages = new Map();
  const server = createServer(async (request, response) => {
    const name = request.url.startsWith(PATH) ? request.url.slice(PATH.length) || "index.html" : "missing";
    const own = pages.get(request.url);
    const body = own ?? (await readFile(join(SITE, name)).catch(() => undefined));
    response.writeHead(body ? 200 : 404, { ...headers, "content-type": TYPES[own ? ".html" : extname(name)] ?? "application/octet-stream" });
    response.end(body);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const close = () => server.close().closeAllConnections();
  return { address: `http://127.0.0.1:${server.address().port}${PATH}`, pages, close };
}

const onPath = (name) => execFileSync("sh", ["-c", `command -v ${name}`], { encoding: "utf8" }).trim();

/**
 * The system's own, which Puppeteer drives and Playwright does not. Its pages serve `Window` as Playwright's do. It has
 * WebGL without a GPU only on a display, such as Xvfb.
 */
export function launchFirefox() {
  const executablePath = process.env.FIREFOX ?? onPath("firefox-esr || command -v firefox");
  const defaultViewport = { width: 1280, height: 720 };
  return puppeteer.launch({ browser: "firefox", executablePath, headless: false, defaultViewport, extraPrefsFirefox: { "webgl.force-enabled": true } });
}

export function launch() {
  const executablePath = process.env.CHROMIUM ?? onPath("chromium");
  const args = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-background-networking", `--host-resolver-rules=MAP ${PLAIN_HOST} 127.0.0.1`];
  return chromium.launch({ executablePath, args });
}

/** Asks until the answer is something, and returns that. */
export async function eventually(what, ask) {
  for (const started = Date.now(); Date.now() - started < PATIENCE; ) {
    const answer = await ask();
    if (answer) return answer;
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
  throw new Error(`never happened: ${what}`);
}

/** The program in a page, or in a frame of one. */
export class Window {
  constructor(page, frame = page) {
    Object.assign(this, { page, frame });
  }

  static async open(context, address) {
    const window = new Window(await context.newPage());
    await window.page.goto(address);
    return window.ready();
  }

  async ready() {
    await eventually("the start", () => this.frame.evaluate(() => document.getElementById("cover")?.hidden).catch(() => false));
    await this.titled(/ – Insectarium$/);
    return this.frames();
  }

  async reload() {
    await this.page.reload();
    return this.ready();
  }

  /** Lets what was just done be drawn. */
  async frames() {
    for (let frame = 0; frame < 4; frame++) await this.frame.evaluate(() => new Promise(requestAnimationFrame));
    return this;
  }

  titled(pattern) {
    return eventually(`the title ${pattern}`, async () => pattern.test(await this.frame.title()));
  }

  async press(...keys) {
    for (const key of keys) {
      await this.page.keyboard.press(key);
      await this.frames();
    }
  }

  async click(x, y) {
    await this.page.mouse.move(x, y);
    await this.frames();
    await this.page.mouse.click(x, y);
    await this.frames();
  }

  async drag([x, y], [toX, toY]) {
    const { mouse } = this.page;
    for (const move of [() => mouse.move(x, y), () => mouse.down(), () => mouse.move(toX, toY, { steps: 6 }), () => mouse.up()]) {
      await move();
      await this.frames();
    }
  }

  /** `texts` has the files' contents by their names. */
  drop(texts) {
    return this.frame.evaluate((texts) => {
      const dataTransfer = new DataTransfer();
      for (const [name, text] of Object.entries(texts)) dataTransfer.items.add(new File([text], name));
      document.querySelector("canvas").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    }, texts);
  }

  /** The texts of the stored files in a folder. */
  stored(folder) {
    const read = (folder) => globalThis.files.list(`browser storage/${folder}`).map((path) => new TextDecoder().decode(globalThis.files.read(path)));
    return this.frame.evaluate(read, folder);
  }

  /** Waits for the stored state to pass a test. */
  state(test = () => true, file = "state.json") {
    return eventually(`the state ${test}`, async () => {
      const text = await this.frame.evaluate((path) => new TextDecoder().decode(globalThis.files.read(path)), `browser storage/${file}`);
      return text && test(JSON.parse(text)) && JSON.parse(text);
    });
  }

  async copyLink() {
    await this.frame.evaluate(() => navigator.clipboard.writeText(""));
    await this.press("l");
    return eventually("a link", () => this.frame.evaluate(() => navigator.clipboard.readText()));
  }

  /** Exports the view under this name, and returns the path of the download. */
  async export(name, path) {
    await this.press("Control+e", "Control+a");
    await this.page.keyboard.insertText(name);
    await this.frames();
    const [download] = await Promise.all([this.page.waitForEvent("download", { timeout: PATIENCE }), this.press("Enter")]);
    await download.saveAs(path);
    return download.suggestedFilename();
  }

  /** Holds the rows of a link's run to the desktop's, and returns its results. */
  async assertRunsAsOnDesktop(link, message) {
    const run = async (link) => {
      const program = await import(document.querySelector("script[src]").src.replace("start.js", "insectarium.js"));
      return program.runSource(link);
    };
    const { results, rows } = JSON.parse(await this.frame.evaluate(run, link));
    const lines = desktop("run", link).split("\n").slice(1);
    assert.deepEqual(rows, lines.map((line) => line.split(",").map((cell) => (cell === "" ? null : Number(cell)))), message);
    return results;
  }

  /** The table of a sweep that the page does itself, on one core. */
  sweep(link, vary, runs) {
    const run = async (words) => {
      const program = await import(document.querySelector("script[src]").src.replace("start.js", "insectarium.js"));
      return program.sweepSource(...words).trim();
    };
    return this.frame.evaluate(run, [link, vary, runs]);
  }

  /** Counts from now on the parts that jobs hand to other workers. Returns a way to ask how many. */
  async countParts() {
    await this.frame.evaluate(() => {
      const start = globalThis.pool.start.bind(globalThis.pool);
      globalThis.partsSent = 0;
      globalThis.pool.start = (...words) => {
        const line = start(...words);
        const add = line.parts.add.bind(line.parts);
        line.parts.add = (part) => add(part, globalThis.partsSent++);
        return line;
      };
    });
    return () => this.frame.evaluate(() => globalThis.partsSent);
  }

  /** Waits for a part of the page to be drawn in two ways, as a moving arena is. */
  async moving(clip) {
    const pictures = new Set();
    await eventually("movement", async () => pictures.add(Buffer.from(await this.page.screenshot({ clip })).toString("base64")).size > 3);
  }
}
