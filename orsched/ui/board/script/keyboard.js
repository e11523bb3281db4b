// Choosing and carrying a case with the keys alone. board.html tells the user which they are.
/** @import {Board} from "./board.js" */
/** @import {Carry} from "./carry.js" */
/** @import {Layout} from "./layout.js" */
/** @import {Bar, Target} from "./types.js" */
import { durationTarget, middle, spotOf, targetAcross, targetAlong } from "./targets.js";

/** @type {Record<string, number | undefined>} */
const ALONG = { ArrowLeft: -1, ArrowRight: 1 };
/** @type {Record<string, number | undefined>} */
const ACROSS = { ArrowUp: -1, ArrowDown: 1 };
/** @type {Record<string, number | undefined>} */
const LONGER = { "-": -1, "+": 1, "=": 1 };

/** @param {Board} board */
export function listenToKeys(board) {
  const { frame } = board;
  frame.addEventListener("keydown", (event) => {
    const bar = board.layout.barOf(event.target);
    if (!bar || event.ctrlKey || event.metaKey || event.altKey || event.key === "Tab") return;
    if (board.pending || (board.carry ? keyInHand(board, board.carry, event) : keyAtRest(board, bar, event))) {
      event.preventDefault();
      event.stopPropagation();
    }
  });
  frame.addEventListener("focusin", (event) => {
    const focused = board.layout.barOf(event.target);
    if (focused) for (const bar of board.layout.bars) bar.element.tabIndex = bar === focused ? 0 : -1;
  });
  frame.addEventListener("focusout", () => board.carry?.ghost || board.cancel());
}

/**
 * Returns whether the key meant something.
 * @param {Board} board
 * @param {Bar} bar
 * @param {KeyboardEvent} event
 */
function keyAtRest(board, bar, event) {
  const { key } = event;
  if (key in ALONG || key in ACROSS) {
    board.note.hide();
    neighbour(board.layout, bar, key)?.element.focus();
  } else if (key === "Escape") {
    board.note.hide();
    board.tip.hide();
  } else if (key === "Enter" && !board.layout.takenOff.includes(bar)) {
    board.select(bar);
  } else if (key === " " || key === "Enter") {
    board.pickUp(bar, true);
  } else if (key in LONGER || key === "Delete") {
    const carry = board.pickUp(bar, false);
    if (carry) keyInHand(board, carry, event);
  } else return false;
  return true;
}

/**
 * @param {Board} board
 * @param {Carry} carry
 * @param {KeyboardEvent} event
 */
function keyInHand(board, carry, event) {
  if (event.key === "Escape") board.cancel();
  else if (carry.ghost) return false;
  else if (event.key === " " || event.key === "Enter") board.drop();
  else {
    const target = targetForKey(carry, event);
    if (target === undefined) return false;
    carry.aim(target);
    (carry.outline ?? (target ? carry.layout.tray : carry.bar.element)).scrollIntoView({ block: "nearest" });
    board.note.place(carry.anchor);
  }
  return true;
}

/**
 * @param {Carry} carry
 * @param {KeyboardEvent} event
 * @returns {Target | null | undefined}
 */
function targetForKey({ layout, bar, target, best }, { key, shiftKey }) {
  const [along, across, longer] = [ALONG[key], ACROSS[key], LONGER[key]];
  const { room, start } = spotOf(layout, bar, target);
  if (across) return targetAcross(layout, bar, target, across);
  if (along && shiftKey && room !== null) {
    return { kind: "time", room, start: Math.max(0, layout.rounded(start + along * layout.step)) };
  }
  if (along) return targetAlong(layout, bar, target, along);
  if (longer && bar.room !== null) {
    const minutes = target?.kind === "duration" ? target.duration : bar.end - bar.start;
    return durationTarget(layout, bar, minutes + longer * layout.step);
  }
  if (key === "Delete" && bar.room !== null) return { kind: "tray" };
  if (key.toLowerCase() === "b" && best.length) {
    const at = best.findIndex((one) => target?.kind === "place" && one.room === room && one.place === target.place);
    return { kind: "place", ...best[(at + 1) % best.length] };
  }
  return undefined;
}

/**
 * The next case in the row, or the nearest in time in the next row that has any.
 * @param {Layout} layout
 * @param {Bar} bar
 * @param {string} key
 */
function neighbour(layout, bar, key) {
  const rows = [...layout.rows.map((row) => row.bars), layout.takenOff].filter((bars) => bars.length);
  const at = rows.findIndex((bars) => bars.includes(bar));
  const along = ALONG[key];
  if (along) return rows[at][rows[at].indexOf(bar) + along];
  const distance = (/** @type {Bar} */ other) => Math.abs(middle(other) - middle(bar));
  return [...(rows[at + (ACROSS[key] ?? 0)] ?? [])].sort((one, two) => distance(one) - distance(two)).at(0);
}
