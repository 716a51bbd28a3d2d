// Measures the built site in headless Chromium, beside the desktop program: `node site/tests/benchmark.js`, after `npm ci` in `site`,
// `scripts/site` and `cargo build --release`.

import { Window, desktop, launch, serve } from "./harness.js";

const RUNS = [
  ["termite/colony-1000"],
  ["termite-mean-field"],
  ["cricket-society"],
  ["hive/colony-10000"],
  ["equations/ant-mill"],
  ["equations/gregarious"],
];
const SWEEPS = [
  ["reunion", [], 2048],
  ["shelters", [], 256],
  ["accumulators", ["drive=0:1:20000"], 1],
];
const ENSEMBLES = [
  ["gaze", 200_000],
  ["termite", 60],
];

const [server, browser] = [await serve(), await launch()];
const context = await browser.newContext({ viewport: { width: 1280, height: 720 } });
const linkTo = (...words) => desktop("link", ...words, "--site", server.address);
const median = (numbers) => numbers.sort((a, b) => a - b)[numbers.length >> 1];
const report = (name, figure) => console.log(`${name.padEnd(64)}${figure}`);

async function bestOfThree(work) {
  const times = [];
  for (let turn = 0; turn < 3; turn++) {
    const started = performance.now();
    await work();
    times.push(performance.now() - started);
  }
  return Math.min(...times);
}

function compare(name, ours, theirs) {
  report(name, `${(ours / theirs).toFixed(2)} times the desktop's (${ours.toFixed(0)} and ${theirs.toFixed(0)} ms)`);
}

/** Notes when each frame began and how long its script took, and when the first snapshots came. */
await context.addInitScript(() => {
  const [ask, Plain] = [requestAnimationFrame, Worker];
  Object.assign(globalThis, { drawn: [], replies: [] });
  globalThis.requestAnimationFrame = (draw) =>
    ask((time) => {
      const started = performance.now();
      draw(time);
      globalThis.drawn.push([started, performance.now() - started]);
    });
  globalThis.Worker = class extends Plain {
    constructor(...words) {
      super(...words);
      this.addEventListener("message", ({ data }) => data.reply && globalThis.replies.push(performance.now()));
    }
  };
});

const first = await Window.open(context, server.address);
await first.page.waitForFunction(() => globalThis.replies.length > 9 && globalThis.drawn.at(-1)[0] > globalThis.replies[9]);
const [bytes, wait] = await first.page.evaluate(() => {
  const [start, length] = globalThis.drawn.find(([start]) => start > globalThis.replies[2]);
  const fetched = new Map(performance.getEntriesByType("resource").map(({ name, encodedBodySize }) => [name, encodedBodySize]));
  return [[...fetched.values()].reduce((a, b) => a + b), start + length - performance.getEntriesByName("fetched")[0].startTime];
});
report("download", `${(bytes / 1e6).toFixed(2)} MB`);
report("from the download to the third moment of the termites drawn", `${wait.toFixed(0)} ms`);

await first.page.goto(linkTo("termite/colony-10000"));
await first.page.waitForTimeout(12_000);
const [frames, replies] = await first.page.evaluate(() => [globalThis.drawn, globalThis.replies].map((all) => all.slice(-30)));
const rate = (times) => ((1000 * (times.length - 1)) / (times.at(-1) - times[0])).toFixed(0);
report("10,000 termites: a frame's work on the page", `${median(frames.map(([, length]) => length)).toFixed(1)} ms`);
report("10,000 termites: moments from the worker", `${rate(replies)} a second`);
report("10,000 termites: frames, with software rendering", `${rate(frames.map(([start]) => start))} a second`);

await first.press("Space");
for (const words of RUNS) {
  const run = async (link) => {
    const program = await import(document.querySelector("script[src]").src.replace("start.js", "insectarium.js"));
    program.runSource(link);
  };
  const link = linkTo(...words);
  const ours = await bestOfThree(() => first.page.evaluate(run, link));
  compare(`run ${words[0]}`, ours, await bestOfThree(() => desktop("sweep", link, "--threads", "1")));
}

process.env.INSECTARIUM_NO_AVX512 = "1";
for (const [name, vary, runs] of SWEEPS) {
  const link = linkTo(`benches/small/${name}.ode`);
  const flags = [...vary.flatMap((range) => ["--vary", range]), "--runs", `${runs}`, "--threads", "1"];
  const ours = await bestOfThree(() => first.sweep(link, vary, runs));
  compare(`sweep of ${name} on one core, beside AVX2`, ours, await bestOfThree(() => desktop("sweep", link, ...flags)));
}
delete process.env.INSECTARIUM_NO_AVX512;

for (const [model, runs] of ENSEMBLES) {
  const figure = `(version: 2, model: "${model}", figure: (time: 0, until: 0, runs: ${runs}))`;
  const work = async () => {
    await first.drop({ "ensemble.ron": figure });
    await first.page.waitForFunction(() => globalThis.pool.jobs() > 3, null, { polling: 10 });
    await first.page.waitForFunction(() => globalThis.pool.jobs() === 1, null, { polling: 10 });
  };
  const theirs = await bestOfThree(() => desktop("sweep", model, "--runs", `${runs}`));
  compare(`ensemble of ${runs} of ${model}, drawn as it grows`, await bestOfThree(work), theirs);
}

await browser.close();
server.close();
