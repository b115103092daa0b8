// A list of choices under a text box: ARIA's combobox. What is typed stands unless a choice is taken.
import { h, latestOnly } from "./dom.js";
import { amount } from "./format.js";

const [WIDTH, TALLEST, EDGE] = [360, 360, 8];
const SHORT_NOTE = 20; // letters; a longer one goes under its value
let menus = 0;

// `find(text)` gives { entries: [{ value, note }], more }. `onchoose` follows Enter or a click on an entry.
// It returns `open(text)`, and `remove()`, which makes the box a plain one again.
export function menuOn(input, find, onchoose = () => {}) {
  const id = `choices-${++menus}`;
  const list = h("div", { id, role: "listbox", "aria-label": "Choices" });
  const footer = h("p.quiet", { role: "status" });
  const element = h("div.menu", { onmousedown: (event) => event.preventDefault() }, list, footer); // keeps the focus
  const latest = latestOnly();
  let [entries, active, isWanted] = [[], -1, false];
  const aria = { role: "combobox", "aria-autocomplete": "list", "aria-controls": id, "aria-expanded": false };
  for (const [name, value] of Object.entries({ ...aria, autocomplete: "off" })) input.setAttribute(name, value);
  const listening = new AbortController();

  function open(text) {
    [entries, active, isWanted] = [[], -1, true];
    return latest(find(text), (found) => {
      if (!isWanted || document.activeElement !== input) return;
      entries = found.entries;
      const option = ({ value, note }, at) =>
        h(
          "div",
          { id: `${id}-${at}`, role: "option", onclick: () => choose(value) },
          h("span", {}, value),
          h("small", {}, note),
        );
      list.replaceChildren(...entries.map(option));
      list.classList.toggle(
        "long-notes",
        entries.some(({ note }) => note.length > SHORT_NOTE),
      );
      list.hidden = !entries.length;
      footer.textContent = !entries.length
        ? "Nothing matches."
        : found.more
          ? `${amount(found.more)} more. Type to narrow the list.`
          : "";
      if (!element.isConnected) {
        (input.closest("dialog") ?? document.getElementById("page")).append(element);
        follow();
      }
      input.setAttribute("aria-expanded", entries.length > 0);
      highlight();
    });
  }

  function close() {
    [entries, active, isWanted] = [[], -1, false];
    element.remove();
    input.setAttribute("aria-expanded", false);
    input.removeAttribute("aria-activedescendant");
  }

  // The box may move at any time, as the page scrolls or messages come and go above it.
  function follow() {
    if (!input.isConnected) close();
    if (!element.isConnected) return;
    const box = input.getBoundingClientRect();
    const [above, below] = [box.top - EDGE, innerHeight - box.bottom - EDGE];
    const isBelow = below >= Math.min(TALLEST / 1.5, above);
    const width = Math.min(Math.max(WIDTH, box.width), innerWidth - 2 * EDGE);
    Object.assign(element.style, {
      left: `${Math.max(EDGE, Math.min(box.left, innerWidth - width - EDGE))}px`,
      top: isBelow ? `${box.bottom + 2}px` : "",
      bottom: isBelow ? "" : `${innerHeight - box.top + 2}px`,
      width: `${width}px`,
      maxHeight: `${Math.min(TALLEST, isBelow ? below : above)}px`,
    });
    requestAnimationFrame(follow);
  }

  function highlight() {
    if (!entries.length) return; // they are still on their way
    active = Math.min(active, entries.length - 1);
    for (const [at, option] of [...list.children].entries()) option.setAttribute("aria-selected", at === active);
    input.setAttribute("aria-activedescendant", list.children[active]?.id ?? "");
    (list.children[active] ?? list.firstChild).scrollIntoView({ block: "nearest" });
  }

  function fill(value) {
    input.value = value;
    input.dispatchEvent(new Event("change"));
  }

  function choose(value) {
    fill(value);
    close();
    onchoose();
  }

  function onkeydown(event) {
    const { key } = event;
    if (event.isComposing) return;
    if (key === "ArrowDown" || key === "ArrowUp") {
      event.preventDefault();
      if (!isWanted) open("");
      active = Math.max(-1, active + (key === "ArrowDown" ? 1 : -1));
      highlight();
    } else if (key === "Enter" && entries[active]) {
      event.preventDefault();
      event.stopImmediatePropagation();
      choose(entries[active].value);
    } else if (key === "Tab" && entries[active]) {
      fill(entries[active].value);
    } else if (key === "Escape" && element.isConnected) {
      event.preventDefault(); // or a dialog would close with it
      close();
    }
  }

  function remove() {
    close();
    listening.abort();
    for (const name of Object.keys(aria)) input.removeAttribute(name);
  }

  const { signal } = listening;
  input.addEventListener("keydown", onkeydown, { capture: true, signal });
  input.addEventListener("input", () => open(input.value), { signal });
  input.addEventListener("click", () => isWanted || open(""), { signal });
  input.addEventListener("blur", close, { signal });
  return { open, remove };
}
