// A course page with the program in a frame, which is tried in every browser.

import assert from "node:assert/strict";
import { Window, eventually } from "./harness.js";

/** The frame lies partly below the fold, so that giving it the keyboard would scroll the page. */
export async function assertFrameIsAGoodGuest(context, server, frameCode, turnWheel) {
  const above = `<body style="margin: 0"><input id="notes" autofocus><div style="height: 500px"></div>`;
  server.pages.set("/course", `<!doctype html>${above}${frameCode}<div style="height: 3000px"></div>`);
  const page = await context.newPage();
  await page.goto(new URL("/course", server.address).href);
  await page.focus("#notes");
  const window = await new Window(page, await eventually("the frame", () => page.frames()[1])).ready();

  await page.keyboard.type("ant");
  assert.deepEqual(await page.evaluate(() => [document.getElementById("notes").value, scrollY]), ["ant", 0]);

  await page.mouse.move(300, 680);
  await window.frames();
  await turnWheel(page.mouse, 200);
  await eventually("the page to scroll", () => page.evaluate(() => scrollY > 100));
}
