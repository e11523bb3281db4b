/** @import {Board} from "./board.js" */
/** @import {Ghost} from "./ghost.js" */
/** @import {Bar, Target} from "./types.js" */
import { Advice } from "./advice.js";
import { boxOf } from "./layout.js";
import { clearMarkers, markLandings, markProspects } from "./markers.js";
import { spotOf } from "./targets.js";

/** One case in hand, by pointer or by keyboard, from when it is picked up until the drop is answered. */
export class Carry {
  /** @type {Target | null} */
  target = null;
  /** @type {Ghost | null} Only a pointer has one. */
  ghost = null;
  /** @type {Element | undefined} */
  outline;
  #marked = false;

  /**
   * @param {Board} board
   * @param {Bar} bar
   * @param {boolean} moving Rather than changing its duration.
   */
  constructor(board, bar, moving) {
    this.board = board;
    this.bar = bar;
    this.layout = board.layout;
    this.advice = new Advice({ case: bar.id, stamp: board.data.stamp }, () => this.#show());
    if (moving) this.advice.ask();
    bar.element.classList.add("lifted");
  }

  get best() {
    return this.advice.known(null)?.best ?? [];
  }

  /** Why the present target would be refused, if Python has said so yet. */
  get refusal() {
    return this.target ? this.advice.known(this.target)?.refusal : undefined;
  }

  /** What the note stands beside. */
  get anchor() {
    const beside = this.ghost?.element ?? this.outline ?? (this.target?.kind === "tray" && this.layout.tray);
    return beside ? beside.getBoundingClientRect() : boxOf(this.bar);
  }

  /** @param {Target | null} target */
  aim(target) {
    if (JSON.stringify(target) !== JSON.stringify(this.target)) {
      this.target = target;
      if (target) this.advice.want(target);
      this.#show();
    }
    this.board.note.place(this.anchor);
  }

  /** @param {boolean} landed */
  end(landed) {
    this.advice.end();
    clearMarkers(this.layout);
    this.bar.element.classList.remove("lifted");
    if (landed) this.ghost?.element.remove();
    else this.ghost?.springBack();
  }

  #show() {
    const { layout, bar, target } = this;
    const { note } = this.board;
    const prospects = this.advice.known(null);
    if (prospects && !this.#marked) markProspects(layout, bar, prospects);
    this.#marked = Boolean(prospects);

    const answer = target ? this.advice.known(target) : undefined;
    const { room, start } = spotOf(layout, bar, target);
    const minutes = target?.kind === "duration" ? target.duration : bar.end - bar.start;
    const guess = target && room !== null ? [{ room, start, end: start + minutes }] : [];
    this.outline = markLandings(layout, answer?.landings ?? guess, Boolean(answer?.refusal));
    layout.tray.classList.toggle("aimed", target?.kind === "tray");

    const cost = answer?.addedCost ?? 0;
    if (answer?.refusal) note.say([answer.refusal], "refused");
    else if (answer?.lines) note.say(answer.lines, cost > 0 ? "worse" : cost < 0 ? "better" : "");
    else if (target) note.element.classList.add("stale");
    else note.say([`Case ${bar.id} is picked up.`]);
    note.place(this.anchor);
  }
}
