// The component's entry. Streamlit calls it again whenever the data or the theme changes.
/** @import {Data} from "./types.js" */
import { Board } from "./board.js";
import { part } from "./dom.js";
import { listenToHover } from "./hover.js";
import { listenToKeys } from "./keyboard.js";
import { listenToPointer } from "./pointer.js";
import { listenToZoom } from "./zoom.js";

/** @type {WeakMap<HTMLElement, Board>} */
const boards = new WeakMap();

/** @param {{data: Data, parentElement: ShadowRoot, setTriggerValue: Board["send"]}} component */
export default function ({ data, parentElement, setTriggerValue }) {
  const frame = part(parentElement, ".board");
  const board = boards.get(frame) ?? new Board(frame, data);
  if (!boards.has(frame)) {
    boards.set(frame, board);
    for (const listen of [listenToPointer, listenToKeys, listenToHover, listenToZoom]) listen(board);
  }
  board.send = setTriggerValue;
  board.receive(data);
  return () => board.carry?.advice.end();
}
