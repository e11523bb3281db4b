/** @import {Answer, Target} from "./types.js" */

// A target that the pointer only crosses is not worth a question.
const REST_MS = 40;
const LOST_MS = 2000;

/** Asks Python about one case in hand, through adviser.js: a question at a time, and none twice. */
export class Advice {
  /** @type {Map<string, Answer>} */
  #answers = new Map();
  /** @type {Target | null} */
  #wanted = null;
  /** @type {{id: number, key: string} | null} */
  #open = null;
  #timer = 0;
  #listening = new AbortController();

  /**
   * @param {{case: string, stamp: string}} about
   * @param {() => void} onAnswer
   */
  constructor(about, onAnswer) {
    this.about = about;
    /** @param {Event} event */
    const take = (event) => {
      const answer = /** @type {CustomEvent<Answer>} */ (event).detail;
      if (answer.id !== this.#open?.id) return;
      this.#answers.set(this.#open.key, answer);
      this.#open = null;
      onAnswer();
      this.#askIn(0);
    };
    window.addEventListener("orsched-answer", take, { signal: this.#listening.signal });
  }

  /** @param {Target | null} target With none, the closed rooms and the best places. */
  known(target) {
    return this.#answers.get(JSON.stringify(target));
  }

  /** @param {Target | null} target */
  want(target) {
    this.#wanted = target;
    if (!this.#open) this.#askIn(REST_MS);
  }

  end() {
    this.#listening.abort();
    clearTimeout(this.#timer);
  }

  /** @param {number} delay */
  #askIn(delay) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.ask(), delay);
  }

  ask() {
    const target = this.known(null) || this.#wanted?.kind === "duration" ? this.#wanted : null;
    this.#open = null;
    if (this.known(target)) return;
    this.#open = { id: Math.random(), key: JSON.stringify(target) };
    window.dispatchEvent(new CustomEvent("orsched-question", { detail: { ...this.about, id: this.#open.id, target } }));
    this.#askIn(LOST_MS);
  }
}
