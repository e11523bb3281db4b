// The browser's half of browser.py. It is called again whenever its data changes.
const otherTabs = new BroadcastChannel("orsched");
/** @type {number | undefined} */
let resizing;

/**
 * @param {object} component
 * @param {{cookie: string, window: number[], revision: number}} component.data
 * @param {(name: string, value: number[]) => void} component.setTriggerValue
 */
export default function ({ data, setTriggerValue }) {
  // With no expiry date, the cookie ends when the browser closes.
  const secure = location.protocol === "https:" ? "; Secure" : "";
  // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API is missing on plain HTTP and in older browsers
  document.cookie = `${data.cookie}; Path=/; SameSite=Strict${secure}`;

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
