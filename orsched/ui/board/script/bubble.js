/** @import {Anchor} from "./types.js" */
import { clamp, html } from "./dom.js";

/** A few lines of text beside a spot on the board. */
export class Bubble {
  #timer = 0;

  /**
   * @param {HTMLElement} element
   * @param {HTMLElement} frame
   */
  constructor(element, frame) {
    this.element = element;
    this.frame = frame;
    this.classes = element.className;
  }

  get shown() {
    return this.element.hasChildNodes();
  }

  /**
   * @param {string[]} lines
   * @param {string} mood A class of board.css.
   * @param {number} [seconds] After which it goes.
   */
  say(lines, mood = "", seconds) {
    clearTimeout(this.#timer);
    this.element.className = `${this.classes} ${mood}`;
    // A screen reader would repeat lines that are written again.
    if (this.element.textContent !== lines.join("")) {
      this.element.replaceChildren(...lines.map((line) => html("div", "", line)));
    }
    if (seconds) this.#timer = setTimeout(() => this.hide(), 1000 * seconds);
  }

  hide() {
    this.say([]);
    this.element.style.translate = "";
  }

  /**
   * Above the anchor, where no finger covers it, unless there is no room.
   * @param {Anchor} anchor In the window.
   */
  place(anchor) {
    const frame = this.frame.getBoundingClientRect();
    const above = anchor.top - this.element.offsetHeight - 8;
    const top = above >= Math.max(frame.top - 50, 60) ? above : anchor.bottom + 8;
    const left = clamp(anchor.left - frame.left, 0, frame.width - this.element.offsetWidth);
    this.element.style.translate = `${Math.round(left)}px ${Math.round(top - frame.top)}px`;
  }
}
