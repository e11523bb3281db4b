// Carries the questions of script/advice.js to Python, and the answers back. It is called again with each answer.

/** @type {(name: string, value: unknown) => void} */
let send;
window.addEventListener("orsched-question", (event) => send("question", /** @type {CustomEvent} */ (event).detail));

/** @param {{data: {answer: object | null}, setTriggerValue: typeof send}} component */
export default function ({ data, setTriggerValue }) {
  send = setTriggerValue;
  if (data.answer) window.dispatchEvent(new CustomEvent("orsched-answer", { detail: data.answer }));
}
