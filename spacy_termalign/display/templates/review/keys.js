// Keyboard shortcuts, named as in "a", "Shift+a" and "Control+z".

// On a Russian or Arabic keyboard, and for the digits of a French one, go by the key's place.
function keyName(event) {
  const place = /^(?:Key|Digit|Numpad)(\w)$/.exec(event.code)?.[1].toLowerCase();
  if (event.key === "/" || /^\d$/.test(event.key)) return event.key;
  if (event.code.startsWith("Digit")) return place;
  const isForeign = place && /^[^ -~]+$/u.test(event.key);
  const key = isForeign ? place : event.key.length === 1 ? event.key.toLowerCase() : event.key;
  return event.shiftKey ? `Shift+${key}` : key;
}

// `actions` are for anywhere but in a field; `inField` gets the field as its argument.
function listenToKeys(actions, inField) {
  document.addEventListener("keydown", (event) => {
    if (event.altKey || event.isComposing || !event.key) return;
    const name = (event.ctrlKey || event.metaKey ? "Control+" : "") + keyName(event);
    const isTyping = event.target.matches("input:not([type=checkbox]), #editor *");
    const isChoosing = event.target.matches("select") && /^(Arrow|Page|Home|End)/.test(name);
    const action = isTyping ? inField[name] : !isChoosing && actions[name];
    if (action && action(event.target) !== false) event.preventDefault();
  });
}
