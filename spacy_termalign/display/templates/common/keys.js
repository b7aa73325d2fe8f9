// Keyboard shortcuts, named as in "a", "Shift+a" and "Control+z", and guards against slips.

// On a Russian or Arabic keyboard, and for the digits of a French one, go by the key's place.
function keyName(event) {
  const place = /^(?:Key|Digit|Numpad)(\w)$/.exec(event.code)?.[1].toLowerCase();
  if (event.key === "/" || /^\d$/.test(event.key)) return event.key;
  if (event.code.startsWith("Digit")) return place;
  const isForeign = place && /^[^ -~]+$/u.test(event.key);
  const key = isForeign ? place : event.key.length === 1 ? event.key.toLowerCase() : event.key;
  return event.shiftKey ? `Shift+${key}` : key;
}

// moves: Keys that may be held down. actions: Those that count once for each press.
// toList: Gives the focus back to the list. A control that has it keeps all other keys to itself.
function listenToKeys({ moves, actions, toList }) {
  const search = () => byId("search").select();
  // The browser's own search would miss what is filtered out or out of sight.
  const shortcuts = { ...actions, ...moves, "/": search, "Control+f": search, Escape: toList };
  const inFilter = { Escape: toList, Enter: toList, ArrowDown: toList, ArrowUp: toList };
  document.addEventListener("keydown", (event) => {
    const { target } = event;
    if (event.altKey || event.isComposing || !event.key || target.closest("form, dialog")) return;
    const name = (event.ctrlKey || event.metaKey ? "Control+" : "") + keyName(event);
    const action = (target.matches("select, input[type=search]") ? inFilter : shortcuts)[name];
    if (!action) return;
    if ((event.repeat && !moves[name]) || action() !== false) event.preventDefault();
  });

  // Whoever picks from a list with the pointer goes on with the entries, and not with that list.
  let wasPointedAt = null;
  document.addEventListener("pointerdown", ({ target }) => (wasPointedAt = target.closest("select")));
  document.addEventListener("keydown", () => (wasPointedAt = null));
  document.addEventListener("change", ({ target }) => target === wasPointedAt && toList());
}

// The first click of two may move on, scroll, or open or close a dialog, so that the second would
// act on what nobody has seen. It is ignored if either is on a button.
// actions: By the selector of what the first click is on, what a double click does instead.
function ignoreSecondClicks(area, actions = {}) {
  let first; // the selector that the first click matched
  const guard = (event) => {
    const { detail, target, type } = event;
    if (detail === 1) first = ["button", ...Object.keys(actions)].find((selector) => target.closest(selector));
    if (detail < 2 || !(first || target.closest("button"))) return;
    event.preventDefault();
    event.stopPropagation();
    // On the press, since a scroll between press and release gives no click.
    if (type === "mousedown" && detail === 2 && event.button === 0) actions[first]?.();
  };
  for (const type of ["mousedown", "click"]) area.addEventListener(type, guard, { capture: true });
}
