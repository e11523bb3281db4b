// Asks for the board for ever. It holds no connection, so a restarted server is simply found by the next question.
const [ASK_MS, PATIENCE_MS, STALE_MS, TURN_MS] = [700, 4000, 6000, 12_000];
const main = /** @type {HTMLElement} */ (document.querySelector("main"));
const stale = /** @type {HTMLElement} */ (document.querySelector("#stale"));
let version = "";
let heard = Date.now();
let loggedOut = false;

async function ask() {
  try {
    const reply = await fetch(`wall/board${location.search}`, {
      headers: { "If-None-Match": version },
      redirect: "manual", // a proxy sends those who have been logged out to its own page
      signal: AbortSignal.timeout(PATIENCE_MS),
    });
    loggedOut = reply.status === 401 || reply.type === "opaqueredirect";
    if (reply.status === 200) {
      main.innerHTML = await reply.text(); // in which the server has escaped all text
      version = reply.headers.get("ETag") ?? "";
    }
    if (reply.status === 200 || reply.status === 304) heard = Date.now();
  } catch {
    // The server or the network is down, which `show` says in time.
  }
  show();
  setTimeout(ask, ASK_MS);
}

/** Rooms and changes that do not fit take turns. */
function show() {
  const turn = Math.floor(Date.now() / TURN_MS);
  for (const selector of ["section", "footer ul"]) {
    const pages = [.../** @type {NodeListOf<HTMLElement>} */ (main.querySelectorAll(selector))];
    for (const [at, page] of pages.entries()) page.hidden = at !== turn % pages.length;
  }
  const label = main.querySelector(".turn");
  const several = main.querySelectorAll("section").length > 1;
  if (label && several)
    label.textContent = main.querySelector("section:not([hidden])")?.getAttribute("data-name") ?? "";

  const silence = Date.now() - heard;
  const since = silence < 60_000 ? `${Math.round(silence / 1000)} s` : `${Math.floor(silence / 60_000)} min`;
  const cause = loggedOut ? "Reload this page and log in again." : "Looking for the server.";
  stale.textContent = `Out of date: no news for ${since}. ${cause}`;
  stale.hidden = silence < STALE_MS;
}

/** The browser lets go of the lock whenever the page is hidden. Without one, the screen's own settings decide. */
function stayAwake() {
  navigator.wakeLock?.request().catch(() => {});
}

document.addEventListener("visibilitychange", stayAwake);
stayAwake();
setInterval(show, 1000);
ask();

export {};
