// Pointing at a case, or giving it the focus, shows its details and lights up its surgeons' other cases.
/** @import {Board} from "./board.js" */
/** @import {Bar} from "./types.js" */
import { boxOf } from "./layout.js";

/** @param {Board} board */
export function listenToHover(board) {
  const { frame, tip } = board;

  /** @param {EventTarget | null} node */
  function point(node) {
    const bar = board.carry ? undefined : board.layout.barOf(node);
    const team = surgeonsOf(bar);
    const lit = board.layout.bars.filter((other) => surgeonsOf(other).some((surgeon) => team.includes(surgeon)));
    for (const other of board.layout.bars) other.element.classList.toggle("lit", lit.length > 1 && lit.includes(other));
    frame.classList.toggle("lighting", lit.length > 1);

    const stretch = node instanceof SVGElement && node.dataset.tip ? node : undefined;
    const text = bar?.element.getAttribute("aria-label")?.replace(/^.*\n/, "") ?? stretch?.dataset.tip;
    const anchor = bar ? boxOf(bar) : stretch?.getBoundingClientRect();
    if (!text || !anchor || board.carry || board.note.shown) return tip.hide();
    tip.say(text.split("\n"));
    tip.place(anchor);
  }

  frame.addEventListener("pointerover", (event) => point(event.target));
  frame.addEventListener("focusin", ({ target }) => {
    if (target instanceof Element && target.matches(":focus-visible")) point(target);
  });
  for (const name of ["pointerleave", "focusout", "pickup"]) frame.addEventListener(name, () => point(null));
}

/** @param {Bar | undefined} bar */
function surgeonsOf(bar) {
  return bar?.element.dataset.surgeons?.match(/\d+/g) ?? /** @type {string[]} */ ([]);
}
