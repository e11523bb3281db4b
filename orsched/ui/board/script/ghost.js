/** @import {Bar} from "./types.js" */
import { html } from "./dom.js";
import { boxOf } from "./layout.js";

const SPRING_MS = 280;

/** The copy of a case that follows the pointer. */
export class Ghost {
  /**
   * @param {HTMLElement} frame
   * @param {Bar} bar
   * @param {number} width
   */
  constructor(frame, bar, width) {
    this.frame = frame;
    this.bar = bar;
    this.element = html("div", "ghost", bar.id);
    const background = bar.element.querySelector(".fill")?.getAttribute("fill") ?? "#c9cdd3";
    Object.assign(this.element.style, { background, width: `${width}px`, height: `${boxOf(bar).height}px` });
    frame.append(this.element);
  }

  /**
   * @param {{left: number, top: number}} corner In the window.
   * @param {number} [width]
   */
  move(corner, width) {
    this.element.style.translate = this.#offset(corner);
    if (width !== undefined) this.element.style.width = `${width}px`;
  }

  springBack() {
    const home = boxOf(this.bar);
    const duration = matchMedia("(prefers-reduced-motion)").matches ? 0 : SPRING_MS;
    const timing = { duration, easing: "cubic-bezier(0.3, 1.3, 0.5, 1)" };
    const flight = this.element.animate({ translate: this.#offset(home), width: `${home.width}px` }, timing);
    flight.onfinish = () => this.element.remove();
  }

  /** @param {{left: number, top: number}} corner */
  #offset({ left, top }) {
    const frame = this.frame.getBoundingClientRect();
    return `${left - frame.left}px ${top - frame.top}px`;
  }
}
