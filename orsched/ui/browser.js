// The browser's half of browser.py. It is called again whenever its data changes.
const otherTabs = new BroadcastChannel("orsched");
/** @type {number | undefined} */
let resizing;

const [WATCH_MS, AGAIN_MS] = [400, 3000];
/** @type {Data} */
let shown;
let runAgain = () => {};
let quietUntil = 0;
/** @type {EventTarget | null} The field that holds text which has not been entered yet. */
let typedIn = null;
document.addEventListener("input", (event) => {
  typedIn = event.target;
});
document.addEventListener("keyup", (event) => {
  if (event.key === "Enter" || event.key === "Escape") typedIn = null;
});

/** @typedef {{id: string, html: string}} Printout */
/**
 * @typedef {object} Data
 * @property {string} cookie
 * @property {number[]} window
 * @property {number} revision Counts the changes that this browser's tabs have made.
 * @property {Printout | null} printout
 * @property {string} address Where the server's present versions are.
 * @property {Record<string, number>} drawn Those that matter to this page, as they were when it was drawn.
 */

/**
 * Opens the print dialog on a frame that nobody sees. The frame stays, so that each printout is offered only once.
 * @param {Printout} printout
 */
function offerToPrint({ id, html }) {
  if (document.getElementById(id)) return;
  document.querySelector("iframe.printout")?.remove();
  const frame = Object.assign(document.createElement("iframe"), { id, className: "printout", srcdoc: html });
  frame.sandbox.add("allow-same-origin", "allow-modals");
  frame.style.cssText = "position: fixed; width: 0; height: 0; border: 0";
  frame.inert = true;
  frame.onload = () => frame.contentWindow?.print();
  document.body.append(frame);
}

/** Has the page run again if the server's numbers are no longer those that it was drawn at. */
async function watch() {
  const { address, drawn } = shown;
  // A table is drawn afresh when its rows change, which would close the cell that is being edited.
  const editingCell = document.querySelector(".gdg-input, .gdg-clip-region");
  if (Object.keys(drawn).length && !editingCell && !document.hidden && performance.now() > quietUntil) {
    const reply = await fetch(address, { redirect: "manual", signal: AbortSignal.timeout(AGAIN_MS) }).catch(() => null);
    if (reply?.status === 401) location.reload(); // to the log-in
    /** @type {Record<string, number>} */
    const present = reply?.ok ? await reply.json().catch(() => drawn) : drawn;
    const changed = Object.keys(drawn).some((key) => present[key] !== drawn[key]);
    if (changed && drawn === shown.drawn && !document.querySelector('.stApp[data-test-script-state="running"]')) {
      quietUntil = performance.now() + AGAIN_MS;
      runAgain();
    }
  }
  setTimeout(watch, WATCH_MS);
}

/**
 * @param {object} component
 * @param {Data} component.data
 * @param {(name: string, value: {window: number[], typing: boolean}) => void} component.setTriggerValue
 */
export default function ({ data, setTriggerValue }) {
  // With no expiry date, the cookie ends when the browser closes.
  const secure = location.protocol === "https:" ? "; Secure" : "";
  // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API is missing on plain HTTP and in older browsers
  document.cookie = `${data.cookie}; Path=/; SameSite=Strict${secure}`;

  if (data.printout) offerToPrint(data.printout);

  const size = () => [Math.max(320, innerWidth), innerHeight];
  runAgain = () => setTriggerValue("outdated", { window: size(), typing: typedIn === document.activeElement });
  otherTabs.onmessage = (message) => message.data > data.revision && runAgain();
  otherTabs.postMessage(data.revision);

  if (!shown) setTimeout(watch, WATCH_MS);
  [shown, quietUntil] = [data, 0];

  const checkSize = () => size().some((pixels, at) => Math.abs(pixels - data.window[at]) > 20) && runAgain();
  window.onresize = () => {
    clearTimeout(resizing);
    resizing = setTimeout(checkSize, 300);
  };
  checkSize();
}
