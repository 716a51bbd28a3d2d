// A short check of the built site in Firefox. It needs a display.

import { after, test } from "node:test";
import { assertFrameIsAGoodGuest } from "./course-page.js";
import { Window, desktop, launchFirefox, serve } from "./harness.js";

const ARENA = { x: 400, y: 250, width: 200, height: 200 };

const server = await serve();
const browser = await launchFirefox();
after(async () => {
  await browser.close();
  server.close();
});

const linkTo = (...words) => desktop("link", ...words, "--site", server.address);

test("the termites move, a change survives a reload, and the numbers are the desktop's", async () => {
  const window = await Window.open(browser, server.address);
  await window.moving(ARENA);
  await window.press("n");
  await window.state((state) => state.preset !== state.saved);
  await window.reload();
  await window.titled(/•/);
  for (const source of ["termite", "bee", "equations/flock"]) await window.assertRunsAsOnDesktop(linkTo(source), source);
  await window.page.close();
});

test("an embedded copy leaves the keyboard, the place and the wheel to the course page", () =>
  assertFrameIsAGoodGuest(browser, server, linkTo("termite", "--embed"), (mouse, deltaY) => mouse.wheel({ deltaY })));
