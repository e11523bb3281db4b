/** @import {Bar, Row} from "./types.js" */
import { part, parts } from "./dom.js";

/** The rows and cases as they are drawn, and the way between pixels and times. */
export class Layout {
  /**
   * @param {HTMLElement} frame
   * @param {number} step
   */
  constructor(frame, step) {
    const chart = part(frame, ".chart");
    this.step = step;
    this.from = Number(chart.dataset.from);
    this.to = Number(chart.dataset.to);
    this.axis = part(chart, ".axis .track");
    this.scroller = part(frame, ".scroller");
    this.tray = part(frame, ".tray");
    /** @type {Row[]} */
    this.rows = parts(chart, ".row:not(.axis)").map((element) => ({
      name: element.dataset.room,
      element,
      ready: Number(element.dataset.ready),
      bars: parts(element, ".case").map(readBar),
    }));
    this.takenOff = parts(this.tray, ".chip").map(readBar);
    this.bars = [...this.rows.flatMap((row) => row.bars), ...this.takenOff];
  }

  /** @param {EventTarget | null} node */
  barOf(node) {
    return this.bars.find((bar) => node instanceof Node && bar.element.contains(node));
  }

  /** @param {string | undefined} id */
  bar(id) {
    return this.bars.find((bar) => bar.id === id && bar.element.dataset.case);
  }

  /** @param {string | null} room */
  row(room) {
    return /** @type {Row} */ (this.rows.find((row) => row.name === room));
  }

  /**
   * The room's cases but the one in hand.
   * @param {string} room
   * @param {Bar} held
   */
  others(room, held) {
    return this.row(room).bars.filter((bar) => bar !== held);
  }

  /**
   * The time at which a place begins.
   * @param {{room: string, place: number}} place
   * @param {Bar} held
   */
  seam({ room, place }, held) {
    return (this.others(room, held)[place - 1] ?? this.row(room)).ready;
  }

  get pixelsPerMinute() {
    return this.axis.getBoundingClientRect().width / (this.to - this.from);
  }

  /** @param {number} x In the window. */
  timeAt(x) {
    return this.from + (x - this.axis.getBoundingClientRect().left) / this.pixelsPerMinute;
  }

  /** @param {number} minutes */
  rounded(minutes) {
    return Math.round(minutes / this.step) * this.step;
  }

  /** @param {number} minutes */
  share(minutes) {
    return `${(100 * minutes) / (this.to - this.from)}%`;
  }
}

/**
 * Without its badges and words, which may stick out.
 * @param {Bar} bar
 */
export function boxOf(bar) {
  return (bar.element.querySelector(".fill") ?? bar.element).getBoundingClientRect();
}

/**
 * @param {HTMLElement} element
 * @returns {Bar}
 */
function readBar(element) {
  const facts = element.dataset;
  const start = Number(facts.start ?? 0);
  const [id, room] = [facts.case ?? facts.assists ?? "", facts.inRoom ?? null];
  return { id, element, room, start, end: start + Number(facts.duration), ready: Number(facts.ready) };
}
