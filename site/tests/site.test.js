// Drives the built site as a user does. Places are those of a page of 1280 by 720.

import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { assertFrameIsAGoodGuest } from "./course-page.js";
import { PLAIN_HOST, Window, desktop, eventually, launch, serve } from "./harness.js";

const ARENA = { x: 400, y: 250, width: 200, height: 200 };
const SET_POINT = [89, 253];
const EDITOR = [560, 500];
const FIT = [654, 86];
const GROWTH = "par r=0.5\ninit x=1\nx'=r*x*(1-x/10)\n";

const [server, browser, folder] = [await serve(), await launch(), mkdtempSync(join(tmpdir(), "insectarium-"))];
after(async () => {
  await browser.close();
  server.close();
  rmSync(folder, { recursive: true });
});

const linkTo = (...words) => desktop("link", ...words, "--site", server.address);
const describe = (source) => JSON.parse(desktop("describe", source, "--json"));

/** A test in a browser that has never seen the site. It fails on any uncaught error, or request to another host. */
function visit(name, work, options = {}) {
  test(name, async () => {
    const permissions = ["clipboard-read", "clipboard-write"];
    const context = await browser.newContext({ viewport: { width: 1280, height: 720 }, permissions, ...options });
    const faults = [];
    context.on("weberror", (fault) => faults.push(fault.error().message));
    context.on("request", (request) => ["127.0.0.1", PLAIN_HOST].some((host) => request.url().includes(`//${host}:`)) || faults.push(request.url()));
    try {
      await work(context);
      assert.deepEqual(faults, []);
    } finally {
      await context.close();
    }
  });
}

/** Exports the view, and holds it to what the desktop draws from that figure's preset. */
async function exportAsOnDesktop(window, name) {
  const [ours, theirs] = [join(folder, name), join(folder, `desktop-${name}`)];
  assert.equal(await window.export(name, ours), name);
  desktop("plot", ours, "--out", theirs);
  assert.ok(readFileSync(ours).equals(readFileSync(theirs)), `${name} differs from the desktop's`);
  return ours;
}

/** Waits until no worker has had work for a while, but for the one that plays. */
async function settle(window) {
  let calm = 0;
  await eventually("the end of the work", async () => {
    calm = (await window.frame.evaluate(() => globalThis.pool.jobs())) > 1 ? 0 : calm + 1;
    return calm > 10;
  });
  await window.frames();
}

visit("every model gives the desktop's numbers for the frozen seed", async (context) => {
  const window = await Window.open(context, linkTo("pratt"));
  const frozen = JSON.parse(readFileSync("tests/frozen/seed-7.json", "utf8"));
  const models = JSON.parse(desktop("list", "--json")).map(({ id }) => id);
  assert.deepEqual(models.filter((id) => id !== "equations" && !(id in frozen)), []);
  for (const source of Object.keys(frozen)) {
    const results = await window.assertRunsAsOnDesktop(linkTo(...source.split(" "), "--seed", "7"), source);
    for (const [key, value] of Object.entries(frozen[source].results)) assert.equal(results[key], value, `${source}: ${key}`);
  }
});

visit("the termites move, and a dragged slider survives a reload and travels in a link", async (context) => {
  const window = await Window.open(context, server.address);
  await window.moving(ARENA);
  await window.drag(SET_POINT, [140, SET_POINT[1]]);
  await window.titled(/•/);
  const link = await window.copyLink();
  assert.ok(link.startsWith(`${server.address}#`));
  const { edits } = describe(link);
  assert.match(edits.at(-1), /:set_point=0\.[4-9]/);
  await window.reload();
  assert.deepEqual(describe(await window.copyLink()).edits, edits);

  const tab = await Window.open(context, linkTo("bee"));
  await tab.titled(/^Honeybee/);
  await eventually("a draft", async () => (await tab.stored("drafts")).some((draft) => draft.includes('set: "set_point"')));
  await tab.page.goto(link);
  await tab.titled(/^The colony/);
  assert.deepEqual(describe(await tab.copyLink()).edits, edits);
});

visit("typed equations survive a reload at once, mistake and all, and a saved preset reaches a second tab", async (context) => {
  await context.addInitScript(() => {
    // A blank page has no such storage.
    if (navigator.storage) navigator.storage.persist = async () => (globalThis.wasAskedToPersist = true);
  });
  const window = await Window.open(context, linkTo("pratt"));
  await window.titled(/^Pratt/);
  await window.drop({ "growth.ode": GROWTH });
  await window.titled(/^growth/);
  await window.click(...EDITOR);
  await window.page.keyboard.type("y'=x-y\n");
  await window.press("Control+Shift+s", "Enter");
  await eventually("a preset", async () => (await window.stored("presets"))[0]?.includes("y'=x-y"));
  assert.ok(await window.frame.evaluate(() => globalThis.wasAskedToPersist));
  await window.click(...EDITOR);
  await window.page.keyboard.type("z'=(");
  await window.frames();
  await window.reload();
  await window.titled(/^growth •/);
  await window.state((state) => state.unfinished === `${GROWTH}y'=x-y\nz'=()`);
  const tab = await Window.open(context, server.address);
  assert.equal(describe(await tab.copyLink()).equations, `${GROWTH}y'=x-y\n`);
});

visit("each of two tabs has its own work back after a reload", async (context) => {
  const [first, second] = [await Window.open(context, linkTo("pratt")), await Window.open(context, linkTo("bee"))];
  for (const [window, model, title] of [[second, "bee", /^Honeybee/], [first, "pratt", /^Pratt/]]) {
    await window.page.bringToFront();
    await window.titled(title);
    await window.press("n");
    await window.state((state) => state.preset !== state.saved && state.preset.includes(`"${model}"`));
  }
  await second.page.bringToFront();
  await second.reload();
  assert.match(await second.page.title(), /^Honeybee.*•/);
});

visit("equations read a table that was chosen with them", async (context) => {
  const window = await Window.open(context, server.address);
  // Playwright starts to catch choosers only a moment after it is asked to.
  const choosing = window.page.waitForEvent("filechooser");
  await window.frames();
  await window.press("Control+o");
  const chooser = await choosing;
  const file = (name, text) => ({ name, mimeType: "text/plain", buffer: Buffer.from(text) });
  await chooser.setFiles([file("heat.csv", "day,heat\n0,2\n9,2\n"), file("warm.ode", "table f data/heat.csv\nx'=f(t)\n@ total=4\n")]);
  await window.titled(/^warm/);
  const { x } = JSON.parse(desktop("run", await window.copyLink(), "--summary"));
  assert.ok(Math.abs(x - 8) < 1e-9, `${x}`);
});

visit("an ensemble and a sweep export the desktop's figures", async (context) => {
  const window = await Window.open(context, linkTo("gaze/figure-5"));
  await window.titled(/Fig/);
  await window.press("End", "e");
  await settle(window);
  assert.match(readFileSync(await exportAsOnDesktop(window, "ensemble.svg"), "utf8"), /runs: \d{3,}/);
  await window.page.goto(linkTo("termite/sweep-predators", "--set", "duration=220"));
  await window.state((state) => state.workspace.tab === "sweep");
  await settle(window);
  assert.doesNotMatch(readFileSync(await exportAsOnDesktop(window, "sweep.svg"), "utf8"), /Unfinished/);
  for (const name of ["sweep.png", "sweep.pdf"]) {
    await window.export(name, join(folder, name));
    assert.equal(describe(join(folder, name)).model, "termite");
  }
});

visit("a sensitivity analysis exports the desktop's figure", async (context) => {
  const study = join(folder, "study.ron");
  desktop("sensitivity", "gaze/figure-5", "--vary", "noise=0.05:0.5", "--vary", "gaze_end=5:10", "--runs", "2000", "--save", study);
  const window = await Window.open(context, linkTo(study));
  await window.state((state) => state.workspace.tab === "sweep");
  await settle(window);
  assert.match(readFileSync(await exportAsOnDesktop(window, "study.svg"), "utf8"), /What matters to/);
});

visit("a random model's fit finds the desktop's values", async (context) => {
  const [text, table, unfitted, saved] = ["dying.ode", "dying.csv", "dying.svg", "dying.ron"].map((name) => join(folder, name));
  writeFileSync(text, "par k=1\ninit x=40\nrule x -> : k*x\n@ total=4\n");
  writeFileSync(table, "t,x\n1,31\n1,28\n2,20\n2,24\n3,18\n3,14\n4,10\n4,14\n");
  desktop("plot", text, "--set", "individuals=on", "--data", table, "--free", "k=0.05:1", "--out", unfitted);
  desktop("fit", unfitted, "--save", saved);
  const window = await Window.open(context, linkTo(unfitted));
  await window.state((state) => state.workspace.tab === "data");
  await settle(window);
  await window.click(...FIT);
  await window.titled(/•/);
  const values = (source) => describe(source).parameters.map(({ value }) => value);
  assert.deepEqual(values(await window.copyLink()), values(saved));
});

visit("a fit finds the desktop's values", async (context) => {
  const window = await Window.open(context, linkTo("equations/fit-growth"));
  await window.state((state) => state.workspace.tab === "data");
  await settle(window);
  await window.click(...FIT);
  await window.titled(/•/);
  const saved = join(folder, "fitted.ron");
  desktop("fit", "equations/fit-growth", "--save", saved);
  const values = (source) => describe(source).parameters.map(({ value }) => value);
  assert.deepEqual(values(await window.copyLink()), values(saved));
});

visit("a worker that dies is replaced", async (context) => {
  const window = await Window.open(context, server.address);
  await window.moving(ARENA);
  for (const worker of window.page.workers()) await worker.evaluate(() => setTimeout(() => globalThis.close()));
  await eventually("the loss to be noticed", () => window.frame.evaluate(() => globalThis.pool.jobs() === 0));
  await window.frames();
  await window.press("Space");
  await window.moving(ARENA);
});

visit("it goes on where storage is forbidden, and after a link that is cut short", async (context) => {
  await context.addInitScript(() => {
    const get = () => {
      throw new DOMException("denied", "SecurityError");
    };
    Object.defineProperty(globalThis, "localStorage", { get });
  });
  const window = await Window.open(context, linkTo("bee").slice(0, -20));
  await window.moving(ARENA);
  assert.equal(describe(await window.copyLink()).model, "termite");
});

visit("it opens offline after one visit, even from a host whose answers vary by origin", async (context) => {
  const own = await serve({ vary: "Origin", "cache-control": "no-store" });
  const window = await Window.open(context, own.address);
  await eventually("the service worker", () => window.frame.evaluate(() => navigator.serviceWorker.controller !== null));
  own.close();
  await (await Window.open(context, own.address)).moving(ARENA);
});

visit("an embedded copy plays, and stores nothing", async (context) => {
  server.pages.set("/lecture", `<!doctype html><body style="margin: 0">${linkTo("termite", "--embed")}`);
  const page = await context.newPage();
  await page.goto(new URL("/lecture", server.address).href);
  const window = await new Window(page, await eventually("the frame", () => page.frames()[1])).ready();
  await window.moving({ ...ARENA, x: 200, y: 150 });
  await page.reload();
  assert.equal(await page.evaluate(() => localStorage.length), 0);
});

visit("a browser without WebGL is told so", async (context) => {
  await context.addInitScript(() => (HTMLCanvasElement.prototype.getContext = () => null));
  const page = await context.newPage();
  await page.goto(server.address);
  assert.match(await page.textContent("#message"), /cannot run Insectarium: WebGL/);
});

visit("a sweep is finished on a machine of 128 cores whose browser starts only a few workers", async (context) => {
  await context.addInitScript(() => {
    const MOST_ALIVE = 6;
    Object.defineProperty(navigator, "hardwareConcurrency", { value: 128 });
    const counts = (globalThis.workerCounts = { alive: 0, most: 0 });
    globalThis.Worker = class extends Worker {
      constructor(url, options) {
        super(counts.alive < MOST_ALIVE ? url : "missing.js", options);
        counts.most = Math.max(counts.most, ++counts.alive);
      }

      terminate() {
        counts.alive--;
        super.terminate();
      }
    };
  });
  const window = await Window.open(context, linkTo("termite/sweep-predators", "--set", "duration=220"));
  await window.state((state) => state.workspace.tab === "sweep");
  await settle(window);
  assert.doesNotMatch(readFileSync(await exportAsOnDesktop(window, "few.svg"), "utf8"), /Unfinished/);
  const { most } = await window.frame.evaluate(() => globalThis.workerCounts);
  assert.ok(most > 6 && most < 32, `${most}`);
});

visit("an embedded copy leaves the keyboard, the place and the wheel to the course page", (context) =>
  assertFrameIsAGoodGuest(context, server, linkTo("termite", "--embed"), (mouse, deltaY) => mouse.wheel(0, deltaY)));

visit("a link and a cut text reach the clipboard over plain http", async (context) => {
  const reader = await Window.open(context, linkTo("pratt"));
  const window = await Window.open(context, linkTo("equations").replace("127.0.0.1", PLAIN_HOST));
  assert.equal(await window.frame.evaluate(() => isSecureContext), false);
  const clipboard = async () => {
    await reader.page.bringToFront();
    const text = await reader.frame.evaluate(() => navigator.clipboard.readText());
    await window.page.bringToFront();
    return text;
  };
  await window.drop({ "growth.ode": GROWTH });
  await window.titled(/^growth/);
  await window.press("l");
  assert.equal(describe(await clipboard()).equations, GROWTH);
  await window.click(...EDITOR);
  await window.press("Control+a", "Control+x");
  assert.equal(await clipboard(), GROWTH);
});

visit("the file chooser and the clipboard are asked for while their key is being handled", async (context) => {
  await context.addInitScript(() => {
    globalThis.askedDuring = [];
    const note = async () => globalThis.askedDuring.push(globalThis.event?.type);
    if (navigator.clipboard) navigator.clipboard.writeText = note;
    HTMLInputElement.prototype.click = note;
  });
  const window = await Window.open(context, server.address);
  await window.press("l", "Control+o");
  assert.deepEqual(await window.frame.evaluate(() => globalThis.askedDuring), ["keydown", "keydown"]);
});

visit("the reload after a crash starts safely, and keeps the work and the presets", async (context) => {
  const window = await Window.open(context, linkTo("pratt"));
  await window.titled(/^Pratt/);
  await window.press("Control+s", "Enter");
  await eventually("a preset", async () => (await window.stored("presets")).length === 1);
  await window.press("n");
  await window.state((state) => state.preset !== state.saved);
  await window.frame.evaluate(() => globalThis.reportPanic("a test"));
  await window.reload();
  await window.titled(/^The colony/);
  await eventually("a draft", async () => (await window.stored("drafts"))[0]?.includes('"pratt"'));
  assert.equal((await window.stored("presets")).length, 1);

  await window.press("Control+z");
  await window.titled(/^Pratt.*•/);
  await window.reload();
  assert.match(await window.page.title(), /^Pratt.*•/);
});

visit("a reload keeps the view that was arranged after a link was opened", async (context) => {
  const window = await Window.open(context, linkTo("pratt"));
  await window.titled(/^Pratt/);
  await window.press("r", ".", "Control+3");
  await settle(window);
  const link = await window.copyLink();
  await window.reload();
  await settle(window);
  assert.equal(await window.copyLink(), link);
});

visit("a talk from a file outlasts a reload and a presenting link, in one copy", async (context) => {
  const window = await Window.open(context, server.address);
  for (let time = 0; time < 2; time++) {
    await window.drop({ "ants.talk": readFileSync("tests/frozen/talk-4.talk", "utf8") });
    await settle(window);
  }
  await window.state((state) => state.workspace.talk);
  await window.reload();
  assert.equal((await window.stored("talks")).length, 1);

  const presenting = await Window.open(context, linkTo("bee", "--present"));
  await presenting.titled(/^Honeybee/);
  await presenting.press("Escape", "t");
  await eventually("a third slide", async () => (await presenting.stored("talks"))[0].match(/model: /g).length === 3);
  assert.equal((await presenting.stored("talks")).length, 1);
});

visit("a dear fit is spread over the workers, and finds the desktop's values", async (context) => {
  const [text, table, unfitted, saved] = ["slow.ode", "slow.csv", "unfitted.svg", "slow.ron"].map((name) => join(folder, name));
  writeFileSync(text, `${GROWTH}@ total=10, dt=0.0005\n`);
  writeFileSync(table, "t,x\n1,2.1\n2,3.4\n4,7.5\n6,9.2\n9,9.9\n");
  desktop("plot", text, "--data", table, "--free", "r=0.1:2", "--out", unfitted);
  desktop("fit", unfitted, "--save", saved);
  const window = await Window.open(context, linkTo(unfitted));
  await window.state((state) => state.workspace.tab === "data");
  await settle(window);
  const parts = await window.countParts();
  await window.click(...FIT);
  await window.titled(/•/);
  const values = (source) => describe(source).parameters.map(({ value }) => value);
  assert.deepEqual(values(await window.copyLink()), values(saved));
  assert.ok((await window.frame.evaluate(() => navigator.hardwareConcurrency)) === 1 || (await parts()) > 0);
});

visit("small arenas that go side by side give the desktop's rows", async (context) => {
  const window = await Window.open(context, server.address);
  for (const text of ["benches/small/reunion.ode", "benches/small/shelters.ode"]) {
    assert.equal(await window.sweep(linkTo(text), [], 32), desktop("sweep", text, "--runs", "32"));
  }
});

visit("a cancelled fit keeps its best values", async (context) => {
  const window = await Window.open(context, linkTo("usher-mcclelland/fit-trials"));
  await window.state((state) => state.workspace.tab === "data");
  await settle(window);
  await window.frame.evaluate(() => {
    const start = globalThis.pool.start.bind(globalThis.pool);
    globalThis.pool.start = (...words) => {
      const line = start(...words);
      const receive = line.receive.bind(line);
      line.receive = (reply) => {
        globalThis.replies = (globalThis.replies ?? 0) + 1;
        receive(reply);
        // The worker is ended as Cancel would end it, but at a moment that does not depend on the machine's speed.
        if (globalThis.replies === 3) line.cancel();
      };
      return line;
    };
  });
  await window.click(...FIT);
  await window.titled(/•/);
  const { preset } = await window.state((state) => state.preset !== state.saved);
  assert.doesNotMatch(preset, /fit: \(/, "the fit was not cut short");
});

visit("a safe start that crashed too sets the tab's state aside, once", async (context) => {
  const window = await Window.open(context, linkTo("pratt"));
  await window.state((state) => state.preset.includes('"pratt"'));
  await window.frame.evaluate(() => {
    globalThis.files.write("browser storage/failed-starts", new TextEncoder().encode("3"));
    globalThis.reportPanic("a test");
  });
  await window.reload();
  await window.state((state) => state.preset.includes('"termite"'));
  await window.press("Control+z");
  await window.reload();
  const kept = await window.frame.evaluate(() => Object.keys(localStorage).filter((key) => key.includes("set-aside")));
  assert.ok(kept.length === 1 && /^The colony/.test(await window.page.title()), `${kept}`);
});

visit("a link gives a whole talk, whose answer and slide survive a reload", async (context) => {
  const SECOND_CHOICE = [640, 278];
  const code = readFileSync("tests/frozen/link-2.txt", "utf8").trim();
  const window = await Window.open(context, `${server.address}#${code}`);
  await window.state((state) => state.workspace.lesson === 0 && state.workspace.talk);
  await window.click(...SECOND_CHOICE);
  const answers = await window.state((book) => book.talks[0]?.answers[0]?.answer === "2", "answers.json");

  await window.reload();
  // A page that had not come back to the lesson would have stored that by now.
  await new Promise((resolve) => setTimeout(resolve, 1500));
  const before = await window.state();
  await window.press("Escape");
  await window.state((state) => state.workspace.lesson === null);
  assert.equal(before.workspace.lesson, 0);
  assert.deepEqual(await window.state(() => true, "answers.json"), answers);
});
