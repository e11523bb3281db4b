// What a position of the pointer or a key means. This is geometry: whether the drop is allowed is for Python to say.
/** @import {Layout} from "./layout.js" */
/** @import {Bar, Place, Point, Target} from "./types.js" */
import { clamp } from "./dom.js";

const MAGNET_PIXELS = 10;

/**
 * The middle of a case is a swap, its ends are the places beside it, and a gap is a time.
 * @param {Layout} layout
 * @param {Bar} held
 * @param {Point} pointer
 * @param {number} left Of the case in hand.
 * @param {Place[]} best
 * @returns {Target | null}
 */
export function targetAt(layout, held, pointer, left, best) {
  if (covers(layout.tray, pointer)) return held.room === null ? null : { kind: "tray" };
  const room = covers(layout.scroller, pointer) && layout.rows.find((row) => covers(row.element, pointer))?.name;
  if (!room) return null;
  const [time, near] = [layout.timeAt(pointer.x), MAGNET_PIXELS / layout.pixelsPerMinute];
  const marked = best.find((one) => one.room === room && Math.abs(layout.seam(one, held) - time) < near);
  if (marked) return { kind: "place", ...marked };

  const others = layout.others(room, held);
  const under = others.find((bar) => bar.start <= time && time < bar.end);
  if (under && held.room !== null && Math.abs(time - middle(under)) < (under.end - under.start) / 4) {
    return { kind: "swap", room, other: under.id };
  }
  const place = others.filter((bar) => middle(bar) < time).length;
  const start = layout.timeAt(left);
  if (room === held.room && !under && Math.abs(start - held.start) < layout.step / 2) return null;
  if (under || start < layout.seam({ room, place }, held) + near) return { kind: "place", room, place };
  return { kind: "time", room, start: layout.rounded(start) };
}

/**
 * @param {Layout} layout
 * @param {Bar} held
 * @param {number} minutes
 * @returns {Target | null}
 */
export function durationTarget(layout, held, minutes) {
  const duration = Math.max(layout.step, layout.rounded(minutes));
  return Math.abs(minutes - (held.end - held.start)) < layout.step / 2 ? null : { kind: "duration", duration };
}

/**
 * The room and the time that a target points at, before Python has said where the case would land.
 * @param {Layout} layout
 * @param {Bar} held
 * @param {Target | null} target
 */
export function spotOf(layout, held, target) {
  if (target?.kind === "tray") return { room: null, start: held.start };
  if (target?.kind === "time") return target;
  if (target?.kind === "place") return { room: target.room, start: layout.seam(target, held) };
  return (target?.kind === "swap" && layout.bar(target.other)) || held;
}

/**
 * The next place or swap along the room.
 * @param {Layout} layout
 * @param {Bar} held
 * @param {Target | null} target
 * @param {number} way 1 or -1.
 * @returns {Target | null}
 */
export function targetAlong(layout, held, target, way) {
  const { room, start } = spotOf(layout, held, target);
  if (room === null) return target;
  const others = layout.others(room, held);
  const before = target?.kind === "place" ? target.place : others.filter((bar) => bar.start < start).length;
  // Even stops are places, and odd ones the cases between them. A case from the tray has no place to swap.
  const present = 2 * before + (target?.kind === "swap" ? 1 : 0);
  const afterSeam = target?.kind !== "swap" && start > layout.seam({ room, place: before }, held);
  const stop = clamp(present + (afterSeam && way < 0 ? 0 : way * (held.room === null ? 2 : 1)), 0, 2 * others.length);
  return stop % 2 ? { kind: "swap", room, other: others[(stop - 1) / 2].id } : { kind: "place", room, place: stop / 2 };
}

/**
 * The place at about the same time in the next room. The tray comes after the last room.
 * @param {Layout} layout
 * @param {Bar} held
 * @param {Target | null} target
 * @param {number} way 1 or -1.
 * @returns {Target | null}
 */
export function targetAcross(layout, held, target, way) {
  const spot = spotOf(layout, held, target);
  const present = spot.room === null ? layout.rows.length : layout.rows.indexOf(layout.row(spot.room));
  const room = layout.rows[Math.max(0, present + way)]?.name;
  if (!room) return held.room === null ? null : { kind: "tray" };
  if (target?.kind === "time") return { ...target, room };
  return { kind: "place", room, place: layout.others(room, held).filter((bar) => middle(bar) < held.start).length };
}

/** @param {Bar} bar */
export function middle(bar) {
  return (bar.start + bar.end) / 2;
}

/**
 * @param {Element} element
 * @param {Point} point
 */
function covers(element, { x, y }) {
  const box = element.getBoundingClientRect();
  return box.left <= x && x <= box.right && box.top <= y && y <= box.bottom;
}
