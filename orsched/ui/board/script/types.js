// What passes between the board and Python (component.py and messages.py), and what is read from the drawing.

/**
 * @typedef {object} Data
 * @property {string} legend Markup, in which Python has escaped all text.
 * @property {string} chart The same.
 * @property {{id: string, duration: number, name: string}[]} tray
 * @property {string} stamp Names the plan that is drawn, which a drop is then understood against.
 * @property {string | null} locked Why nothing can be dragged.
 * @property {number} step Times and durations are rounded to this.
 * @property {number} zoom
 * @property {number} mostZoom
 * @property {{id: number, refused: boolean, text: string} | null} reply To the last drop.
 */

/**
 * Where a case is dropped. A place counts the room's other cases that come before it.
 * @typedef {{kind: "place", room: string, place: number}
 *   | {kind: "time", room: string, start: number}
 *   | {kind: "swap", room: string, other: string}
 *   | {kind: "duration", duration: number}
 *   | {kind: "tray"}} Target
 */

/** @typedef {{room: string, place: number}} Place */
/** @typedef {{room: string, start: number, end: number}} Landing */

/**
 * To a question with no target, `closed` and `best`; to one with a target, the rest.
 * @typedef {object} Answer
 * @property {number} id
 * @property {[room: string, reason: string][]} [closed]
 * @property {Place[]} [best]
 * @property {string} [refusal]
 * @property {Landing[]} [landings]
 * @property {string[]} [lines]
 * @property {number} [addedCost]
 * @property {[label: string, text: string][]} [figures] The page's headline figures after such a drop.
 */

/**
 * A case on the board. One in the tray has no room.
 * @typedef {object} Bar
 * @property {string} id
 * @property {HTMLElement | SVGElement} element
 * @property {string | null} room
 * @property {number} start
 * @property {number} end
 * @property {number} ready When its room can take the next case.
 */

/** @typedef {{name: string | undefined, element: HTMLElement, ready: number, bars: Bar[]}} Row */
/** @typedef {{x: number, y: number}} Point */
/** @typedef {{left: number, top: number, bottom: number}} Anchor */

export {};
