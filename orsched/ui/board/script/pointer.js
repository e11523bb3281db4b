// Dragging with a mouse, a pen or a finger.
/** @import {Board} from "./board.js" */
/** @import {Carry} from "./carry.js" */
/** @import {Bar, Point} from "./types.js" */
import { Ghost } from "./ghost.js";
import { boxOf } from "./layout.js";
import { durationTarget, targetAt } from "./targets.js";

const SLIP_PIXELS = { mouse: 4, touch: 8 };
const END_PIXELS = { mouse: 8, touch: 16 };
const [EDGE_PIXELS, SCROLL_PIXELS] = [14, 8];

/** @typedef {{id: string, at: Point, grab: Point, onEnd: boolean}} Press `grab` is from the case's corner. */

/** @param {Board} board */
export function listenToPointer(board) {
  const { frame } = board;
  /** @type {Press | null} */
  let press = null;
  /** @type {Carry | null} */
  let drag = null;
  let pointer = { x: 0, y: 0 };

  function scrollAtEdges() {
    if (!drag || !press) return;
    if (scrolledTowards(board.layout.scroller, pointer)) follow(drag, press, pointer);
    requestAnimationFrame(scrollAtEdges);
  }

  frame.addEventListener("pointerdown", (event) => {
    if (!event.isPrimary || event.button !== 0 || board.pending) return;
    const bar = board.layout.barOf(event.target);
    if (bar) {
      const [box, at] = [boxOf(bar), { x: event.clientX, y: event.clientY }];
      const grab = { x: bar.room === null ? 6 : at.x - box.left, y: at.y - box.top };
      press = { id: bar.id, at, grab, onEnd: isOnEnd(board, bar, event) };
      frame.setPointerCapture(event.pointerId);
    }
    board.cancel();
    board.note.hide();
  });

  frame.addEventListener("pointermove", (event) => {
    if (!event.isPrimary) return;
    pointer = { x: event.clientX, y: event.clientY };
    if (!press) {
      const bar = board.layout.barOf(event.target);
      frame.classList.toggle("on-end", Boolean(bar && isOnEnd(board, bar, event)));
      return;
    }
    if (!drag && Math.hypot(pointer.x - press.at.x, pointer.y - press.at.y) > SLIP_PIXELS[deviceOf(event)]) {
      drag = startDrag(board, press);
      if (drag) requestAnimationFrame(scrollAtEdges);
      else press = null;
    }
    if (drag && drag !== board.carry) drag = press = null; // Escape has put it down
    if (drag && press) follow(drag, press, pointer);
  });

  /** @param {PointerEvent} event */
  function lift(event) {
    if (!event.isPrimary) return;
    const clicked = !drag && board.layout.bar(press?.id);
    if (event.type === "pointercancel") board.cancel();
    else if (drag && drag === board.carry) board.drop();
    else if (clicked) board.select(clicked);
    drag = press = null;
  }
  frame.addEventListener("pointerup", lift);
  frame.addEventListener("pointercancel", lift);

  // Safari ignores `touch-action` inside an SVG, and would scroll instead.
  frame.addEventListener("touchmove", (event) => press && !board.data.locked && event.preventDefault(), {
    passive: false,
  });
}

/**
 * @param {Board} board
 * @param {Press} press
 */
function startDrag(board, press) {
  const bar = board.layout.bar(press.id);
  const carry = bar && board.pickUp(bar, !press.onEnd);
  if (!carry) return null;
  carry.ghost = new Ghost(board.frame, bar, (bar.end - bar.start) * board.layout.pixelsPerMinute);
  return carry;
}

/**
 * @param {Carry} carry
 * @param {Press} press
 * @param {Point} pointer
 */
function follow(carry, { grab, onEnd }, pointer) {
  const { layout, bar } = carry;
  const corner = { left: pointer.x - grab.x, top: pointer.y - grab.y };
  if (onEnd) {
    const box = boxOf(bar);
    const width = Math.max(2, box.width + corner.left - box.left);
    carry.ghost?.move(box, width);
    carry.aim(durationTarget(layout, bar, width / layout.pixelsPerMinute));
  } else {
    carry.ghost?.move(corner);
    carry.aim(targetAt(layout, bar, pointer, corner.left, carry.best));
  }
}

/**
 * @param {Board} board
 * @param {Bar} bar
 * @param {PointerEvent} event
 */
function isOnEnd(board, bar, event) {
  if (bar.room === null || board.whyFixed(bar)) return false;
  const box = boxOf(bar);
  return box.right - event.clientX < Math.min(END_PIXELS[deviceOf(event)], box.width / 3);
}

/** @param {PointerEvent} event */
function deviceOf(event) {
  return event.pointerType === "touch" ? "touch" : "mouse";
}

/**
 * Scroll a little if the pointer is at an edge. Returns whether anything moved.
 * @param {HTMLElement} scroller
 * @param {Point} pointer
 */
function scrolledTowards(scroller, { x, y }) {
  const { left, right, top, bottom } = scroller.getBoundingClientRect();
  /** @type {(at: number, low: number, high: number) => number} */
  const push = (at, low, high) => SCROLL_PIXELS * (Number(at > high - EDGE_PIXELS) - Number(at < low + EDGE_PIXELS));
  const offsets = () => [scroller.scrollLeft, scroller.scrollTop, scroller.getBoundingClientRect().top].join();
  const before = offsets();
  if (y <= bottom) scroller.scrollBy(push(x, left + 30, right), push(y, top + 10, bottom));
  // The page itself, whose top is under Streamlit's menu.
  const hidden = push(y, 50, innerHeight);
  if ((hidden > 0 && bottom + 50 > innerHeight) || (hidden < 0 && top < 60)) {
    document.querySelector('[data-testid="stMain"]')?.scrollBy(0, hidden);
  }
  return offsets() !== before;
}
