/** @import {Bar, Data} from "./types.js" */
import { Bubble } from "./bubble.js";
import { Carry } from "./carry.js";
import { html, part } from "./dom.js";
import { foreshow } from "./figures.js";
import { boxOf, Layout } from "./layout.js";

const HINT = "Drag a case to move it, onto another to swap them, or here to take it off the day.";
const [DONE_SECONDS, REFUSED_SECONDS, PATIENCE_MS] = [4, 10, 15_000];

/** Shows what Python has drawn, and holds the one case that is in hand. */
export class Board {
  /** @type {Carry | null} */
  carry = null;
  /** @type {{id: number, timer: number} | null} A drop that awaits its reply. */
  pending = null;
  /** @type {(name: string, value: unknown) => void} */
  send = () => {};

  /**
   * @param {HTMLElement} frame
   * @param {Data} data
   */
  constructor(frame, data) {
    this.frame = frame;
    this.tip = new Bubble(part(frame, ".tip"), frame);
    this.note = new Bubble(part(frame, ".note"), frame);
    /** What is drawn. While a case is in hand it stays, so that nothing moves under the pointer. */
    this.data = data;
    this.latest = data;
    this.layout = this.#draw();
  }

  /** @param {Data} data */
  receive(data) {
    this.latest = data;
    if (this.pending && data.reply?.id === this.pending.id) this.#finish(data.reply.text, data.reply.refused);
    else if (!this.carry) this.#catchUp();
  }

  /** @param {Bar} bar */
  select(bar) {
    if (!this.layout.takenOff.includes(bar)) this.send("select", bar.id);
  }

  /**
   * Why the case cannot be picked up.
   * @param {Bar} bar
   */
  whyFixed(bar) {
    const progress = ["started", "finished"].find((state) => bar.element.classList.contains(state));
    return progress ? `Case ${bar.id} has ${progress}, so it cannot be moved.` : this.data.locked;
  }

  /**
   * @param {Bar} bar
   * @param {boolean} moving Rather than changing its duration.
   */
  pickUp(bar, moving) {
    const reason = this.whyFixed(bar);
    this.note.say([reason ?? `Case ${bar.id} is picked up.`], reason ? "refused" : "", reason ? DONE_SECONDS : 0);
    this.note.place(boxOf(bar));
    this.frame.dispatchEvent(new Event("pickup"));
    if (reason) return null;
    this.frame.classList.add("carrying");
    this.carry = new Carry(this, bar, moving);
    return this.carry;
  }

  drop() {
    const { carry } = this;
    if (!carry?.target) return this.cancel();
    if (carry.refusal) return this.#finish(carry.refusal, true);
    carry.advice.end();
    foreshow(carry.advice.known(carry.target)?.figures ?? []);
    const timer = setTimeout(() => this.#finish("The dashboard has not answered.", true), PATIENCE_MS);
    this.pending = { id: Math.random(), timer };
    const request = { ...carry.advice.about, id: this.pending.id, target: carry.target };
    // Streamlit would send it along with a question asked this instant, and then run only the adviser's fragment.
    setTimeout(() => this.send("drop", request));
  }

  cancel() {
    if (!this.carry || this.pending) return;
    this.#release(false);
    this.note.hide();
  }

  /**
   * A refusal shows where the case was dropped, and anything else where the case now is.
   * @param {string} text
   * @param {boolean} refused
   */
  #finish(text, refused) {
    const { bar, anchor } = /** @type {Carry} */ (this.carry);
    this.#release(!refused);
    const landed = !refused && this.layout.bar(bar.id);
    this.note.say([text], refused ? "refused" : "", refused ? REFUSED_SECONDS : DONE_SECONDS);
    this.note.place(landed ? boxOf(landed) : anchor);
  }

  /** @param {boolean} landed */
  #release(landed) {
    clearTimeout(this.pending?.timer);
    foreshow([]);
    this.carry?.end(landed);
    this.carry = this.pending = null;
    this.frame.classList.remove("carrying");
    this.#catchUp();
  }

  #catchUp() {
    const look = (/** @type {Data} */ data) => JSON.stringify([data.chart, data.legend, data.tray, data.locked]);
    const changed = look(this.latest) !== look(this.data);
    if (this.latest.stamp !== this.data.stamp && !this.note.element.matches(".refused")) this.note.hide();
    this.data = this.latest;
    if (changed) this.layout = this.#draw();
  }

  #draw() {
    const { frame, data } = this;
    const [focused, entry] = [":focus", '[tabindex="0"]'].map((selector) =>
      frame.querySelector(`[data-case]${selector}`),
    );
    const visible = focused?.matches(":focus-visible");
    part(frame, ".key").innerHTML = data.legend;
    part(frame, ".scroller").innerHTML = data.chart;
    part(frame, ".chips").replaceChildren(...data.tray.map(chip));
    part(frame, ".hint").textContent = data.locked ?? HINT;
    frame.classList.toggle("locked", Boolean(data.locked));
    frame.classList.remove("lighting");
    this.tip.hide();

    // The board is one stop for Tab, at the case that last had the focus.
    const layout = new Layout(frame, data.step);
    const stop = layout.bar((focused ?? entry)?.getAttribute("data-case") ?? undefined) ?? layout.bars.at(0);
    stop?.element.setAttribute("tabindex", "0");
    if (focused) stop?.element.focus({ preventScroll: !visible });
    return layout;
  }
}

/** @param {Data["tray"][number]} takenOff */
function chip({ id, duration, name }) {
  const element = html("span", "chip", html("b", "", id), ` ${name}`);
  Object.assign(element, {
    role: "button",
    tabIndex: -1,
    ariaLabel: `${id} ${name}\nCase ${id}\n${name}\nTaken off the day`,
  });
  Object.assign(element.dataset, { case: id, duration });
  element.setAttribute("aria-describedby", "keys");
  return element;
}
