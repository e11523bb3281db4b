// The browser's half of browser.py. It is called again whenever its data changes.
const otherTabs = new BroadcastChannel("orsched");
/** @type {number | undefined} */
let resizing;

/** @typedef {{id: string, html: string}} Printout */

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

/**
 * @param {object} component
 * @param {{cookie: string, window: number[], revision: number, printout: Printout | null}} component.data
 * @param {(name: string, value: number[]) => void} component.setTriggerValue
 */
export default function ({ data, setTriggerValue }) {
  // With no expiry date, the cookie ends when the browser closes.
  const secure = location.protocol === "https:" ? "; Secure" : "";
  // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API is missing on plain HTTP and in older browsers
  document.cookie = `${data.cookie}; Path=/; SameSite=Strict${secure}`;

  if (data.printout) offerToPrint(data.printout);

  const size = () => [Math.max(320, innerWidth), innerHeight];
  const runAgain = () => setTriggerValue("outdated", size());
  otherTabs.onmessage = (message) => message.data > data.revision && runAgain();
  otherTabs.postMessage(data.revision);

  const checkSize = () => size().some((pixels, at) => Math.abs(pixels - data.window[at]) > 20) && runAgain();
  window.onresize = () => {
    clearTimeout(resizing);
    resizing = setTimeout(checkSize, 300);
  };
  checkSize();
}
