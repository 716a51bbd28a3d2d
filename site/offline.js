// The service worker, which keeps the site for use without a connection. The build fills in the folder and its files.

const FOLDER = "@FOLDER@";
const FILES = "@FILES@".split(" ").map((name) => `${FOLDER}/${name}`);
const { scope } = self.registration;
const FAMILY = `insectarium ${scope} `;

self.addEventListener("install", (event) => {
  const keep = async () => {
    await (await caches.open(FAMILY + FOLDER)).addAll([new Request("index.html", { cache: "no-cache" }), ...FILES]);
    await self.skipWaiting();
  };
  event.waitUntil(keep());
});

self.addEventListener("activate", (event) => {
  // The version before this one stays, for a page that is still open and starts a worker.
  const tidy = async () => {
    const older = (await caches.keys()).filter((name) => name.startsWith(FAMILY) && name !== FAMILY + FOLDER);
    await Promise.all(older.slice(0, -1).map((name) => caches.delete(name)));
    await self.clients.claim();
  };
  event.waitUntil(tidy());
});

/** A copy, since a host may have answered by a redirect, which a browser refuses for a page. */
async function keptPage() {
  const kept = await caches.match("index.html", { cacheName: FAMILY + FOLDER, ignoreVary: true });
  return new Response(kept.body, { headers: kept.headers });
}

self.addEventListener("fetch", (event) => {
  const { request } = event;
  const path = request.url.startsWith(scope) ? request.url.slice(scope.length).replace(/[?#].*/, "") : undefined;
  if (path === "" || path === "index.html") {
    event.respondWith(fetch(request).catch(keptPage));
  } else if (path?.startsWith("program-")) {
    // A folder's name follows from its contents, so what is kept is never out of date.
    // A module is asked for with an Origin header and was kept without one, which a host's `Vary` would tell apart.
    event.respondWith(caches.match(request, { ignoreVary: true }).then((kept) => kept ?? fetch(request)));
  }
});
