// The browser's half of picture.py: dragging a case, and saying what a drop would do. Python checks the rules.
const SLIP_PIXELS = 5;

/** @typedef {{case: string | null, date: string | null, room: string}} Target */
/** @typedef {{host: HTMLElement, markup: string, carrying: boolean, send: (name: string, value: Target) => void}} View */

/** @type {WeakMap<ShadowRoot, View>} */
const views = new WeakMap();

/**
 * How full the place would be, and whether the case would be in time there.
 * @param {HTMLElement} piece
 * @param {HTMLElement} place
 */
function effectOf(piece, place) {
  const { date = "", room, day } = place.dataset;
  const { minutes, due } = piece.dataset;
  if (!date) return `Case ${piece.dataset.case}: back to the waiting list`;
  const sessions = [.../** @type {NodeListOf<HTMLElement>} */ (place.querySelectorAll(".session"))];
  const total = (/** @type {string} */ name) => sessions.reduce((sum, one) => sum + Number(one.dataset[name]), 0);
  const turnover = Number(/** @type {HTMLElement} */ (place.closest(".weeks")).dataset.turnover);
  const added = place.contains(piece) ? 0 : Number(minutes) + (total("load") ? turnover : 0);
  const [before, after] = [0, added].map((more) => Math.round((100 * (total("load") + more)) / total("length")));
  const late = due ? Math.round((Date.parse(date) - Date.parse(due)) / 86_400_000) : 0;
  const overdue = late > 0 ? `\n${late} day${late > 1 ? "s" : ""} past its due date` : "";
  return `Case ${piece.dataset.case} to ${room}, ${day}: from ${before}% to ${after}% full${overdue}`;
}

/**
 * @param {ShadowRoot} root
 * @param {View} view
 * @param {PointerEvent} press
 */
function follow(root, view, press) {
  const pressed = /** @type {HTMLElement} */ (press.target);
  const piece = /** @type {HTMLElement | null} */ (pressed.closest("[data-case]"));
  const hint = /** @type {HTMLElement} */ (view.host.querySelector(".hint"));
  const listening = new AbortController();
  let place = /** @type {HTMLElement | null} */ (pressed.closest("[data-date]"));

  /** @param {PointerEvent} event */
  function move(event) {
    const slip = Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY);
    view.carrying ||= Boolean(piece) && slip > SLIP_PIXELS;
    if (!(view.carrying && piece)) return;
    piece.classList.add("lifted");
    place?.classList.remove("aimed");
    place = root.elementFromPoint(event.clientX, event.clientY)?.closest("[data-date]") ?? null;
    place?.classList.add("aimed");
    hint.textContent = place ? effectOf(piece, place) : `Case ${piece.dataset.case}`;
    hint.hidden = false;
    hint.style.left = `${Math.min(event.clientX + 14, innerWidth - hint.offsetWidth - 4)}px`;
    hint.style.top = `${event.clientY + 14}px`;
  }

  /** @param {Event} event */
  function end(event) {
    listening.abort();
    const target = {
      case: piece?.dataset.case ?? null,
      date: place?.dataset.date || null,
      room: place?.dataset.room ?? "",
    };
    if (event.type === "pointerup" && place) {
      if (!view.carrying && (target.case || target.date)) view.send("select", target);
      else if (view.carrying && !place.contains(piece)) view.send("drop", target);
    }
    if (view.carrying) draw(view);
    view.carrying = false;
  }

  const { signal } = listening;
  addEventListener("pointermove", move, { signal });
  for (const name of ["pointerup", "pointercancel"]) addEventListener(name, end, { signal });
  addEventListener("keydown", (event) => event.key === "Escape" && end(event), { signal });
}

/** @param {View} view */
function draw({ host, markup }) {
  const { scrollLeft, scrollTop } = host.querySelector(".scroller") ?? host;
  host.innerHTML = markup; // in which Python has escaped all text
  host.querySelector(".scroller")?.scrollTo(scrollLeft, scrollTop);
}

/** @param {{data: {markup: string}, parentElement: ShadowRoot, setTriggerValue: View["send"]}} component */
export default function ({ data, parentElement: root, setTriggerValue }) {
  const view = views.get(root) ?? { host: document.createElement("div"), markup: "", carrying: false, send: () => {} };
  if (!views.has(root)) {
    views.set(root, view);
    root.append(view.host);
    view.host.addEventListener("pointerdown", (event) => event.button === 0 && follow(root, view, event));
  }
  const changed = view.markup !== data.markup;
  Object.assign(view, { markup: data.markup, send: setTriggerValue });
  if (changed && !view.carrying) draw(view); // nothing moves under a case that is in hand
}
