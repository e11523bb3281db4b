// The time axis stretches at once. Python is told afterwards, and cuts the labels to their new room.
/** @import {Board} from "./board.js" */
import { clamp, part } from "./dom.js";

const [ZOOM_STEP, ZOOM_REST_MS] = [1.5, 250];

/** @param {Board} board */
export function listenToZoom(board) {
  const { frame } = board;
  const [scroller, zoomIn, zoomOut] = [".scroller", ".zoom-in", ".zoom-out"].map((name) => part(frame, name));
  let { zoom } = board.data;
  let timer = 0;

  function showZoom() {
    frame.style.setProperty("--zoom", String(zoom));
    frame.classList.toggle("zoomed", zoom > 1);
    zoomOut.ariaDisabled = String(zoom === 1);
    zoomIn.ariaDisabled = String(zoom === board.data.mostZoom);
  }

  /**
   * @param {number} factor
   * @param {number} [x] In the window. The time there stays there.
   */
  function zoomBy(factor, x = scroller.getBoundingClientRect().left + scroller.clientWidth / 2) {
    if (board.carry) return;
    const time = board.layout.timeAt(x);
    zoom = clamp(Math.round(100 * zoom * factor) / 100, 1, board.data.mostZoom);
    showZoom();
    scroller.scrollLeft += (time - board.layout.timeAt(x)) * board.layout.pixelsPerMinute;
    clearTimeout(timer);
    timer = setTimeout(() => board.send("zoom", zoom), ZOOM_REST_MS);
  }

  /** @param {WheelEvent} event A pinch on a touchpad also comes as Ctrl and the wheel. */
  function onWheel(event) {
    if (!event.ctrlKey) return;
    event.preventDefault();
    zoomBy(Math.exp(-clamp(event.deltaY, -30, 30) / 100), event.clientX);
  }

  zoomIn.onclick = () => zoomBy(ZOOM_STEP);
  zoomOut.onclick = () => zoomBy(1 / ZOOM_STEP);
  scroller.addEventListener("wheel", onWheel, { passive: false });
  showZoom();
}
