// The selected cells of a grid, with its keys, copying and pasting.
// Tabulator's own selection keeps Tab from leaving the grid, and visits every row on each key.

const ARROW_WIDTH = 30;
const MOVES = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  PageUp: [-12, 0],
  PageDown: [12, 0],
  Home: [0, -Infinity],
  End: [0, Infinity],
};

export function cursorIn(holder, grid, title, paint) {
  const scroller = holder.querySelector(".tabulator-tableholder");
  // The part that scrolls takes the focus, so it must be the grid, and own the header that lies outside it.
  // Tabulator also nests its row groups, which ARIA does not allow.
  const [header, body] = [".tabulator-header", ".tabulator-table"].map((part) => holder.querySelector(part));
  [header.id, body.id, scroller.id] = ["grid-header", "grid-body", "cells"];
  for (const part of [holder, holder.querySelector(".tabulator-header-contents")]) part.removeAttribute("role");
  const aria = {
    role: "grid",
    "aria-label": title,
    "aria-multiselectable": true,
    "aria-owns": "grid-header grid-body",
  };
  for (const [name, value] of Object.entries(aria)) scroller.setAttribute(name, value);

  // Places are a position in the order shown, and a column.
  let [anchor, head] = [
    [0, 0],
    [0, 0],
  ];
  const clamp = ([row, column]) => [
    Math.max(0, Math.min(row, grid.order.length - 1)),
    Math.max(0, Math.min(column, grid.width - 1)),
  ];
  const range = (axis) => [clamp(anchor)[axis], clamp(head)[axis]].toSorted((a, b) => a - b);
  const rows = () => grid.order.slice(range(0)[0], range(0)[1] + 1);
  const columns = () => Array.from({ length: range(1)[1] - range(1)[0] + 1 }, (_, step) => range(1)[0] + step);
  const place = () => [grid.order[clamp(head)[0]], clamp(head)[1]];
  const cellAt = ([id, column]) => document.getElementById(`cell-${id}-${column}`);
  const isEditing = (event) => event.target.tagName === "INPUT";

  async function moveTo(target, extend = false) {
    head = clamp(target);
    anchor = extend ? anchor : head;
    paint();
    if (!grid.order.length) return;
    if (!cellAt(place())) await grid.table.scrollToRow(place()[0], "center", false);
    paint();
    cellAt(place())?.scrollIntoView({ block: "nearest", inline: "nearest" });
    scroller.setAttribute("aria-activedescendant", cellAt(place())?.id ?? "");
  }

  function edit(firstLetter) {
    const [id, column] = place();
    if (id === undefined) return;
    cellAt([id, column])?.scrollIntoView({ block: "nearest", inline: "nearest" });
    grid.table.getRow(id).getCell(`c${column}`).edit();
    if (firstLetter && document.activeElement.tagName === "INPUT") {
      document.activeElement.value = firstLetter;
      document.activeElement.dispatchEvent(new Event("input")); // for its menu
    }
  }

  function leaveCell([down, right]) {
    scroller.focus(); // which ends the edit
    return moveTo([head[0] + down, head[1] + right]);
  }

  function onkeydown(event) {
    const { key, shiftKey, ctrlKey, metaKey, altKey } = event;
    if (isEditing(event)) {
      const move = { Enter: [1, 0], Tab: [0, shiftKey ? -1 : 1], Escape: [0, 0] }[key];
      if (!move || event.isComposing) return null;
      event.preventDefault();
      return leaveCell(move);
    }
    const isLetter = [...key].length === 1 && !metaKey && ctrlKey === altKey; // both together are AltGr
    if (!(key in MOVES || isLetter || ["Enter", "F2", "Delete", "Backspace"].includes(key))) return null;
    event.preventDefault();
    if (key in MOVES)
      return moveTo(
        MOVES[key].map((step, axis) => clamp(head)[axis] + (step && (ctrlKey || metaKey) ? step * Infinity : step)),
        shiftKey,
      );
    if (key !== "Delete" && key !== "Backspace") return edit(isLetter && key);
    const filled = rows().flatMap((id) =>
      columns()
        .filter((at) => grid.rows.get(id)[`c${at}`])
        .map((at) => [id, at, ""]),
    );
    return filled.length && grid.save(filled);
  }

  function onpointer(event) {
    const [, id, column] = event.target.closest(".tabulator-cell")?.id.split("-") ?? [];
    if (!id || isEditing(event) || event.buttons !== 1) return;
    head = [grid.order.indexOf(Number(id)), Number(column)];
    anchor = event.shiftKey || event.type === "mouseover" ? anchor : head;
    if (event.type === "mousedown") {
      event.preventDefault();
      scroller.focus({ preventScroll: true });
    }
    paint();
  }

  // The arrow at the end of a cell opens its menu.
  function onclick(event) {
    const cell = event.target.closest(".has-menu");
    if (cell && !isEditing(event) && cell.getBoundingClientRect().right - event.clientX < ARROW_WIDTH) edit();
  }

  // One value fills the selection. More than one begin at its corner, and add rows where the table ends.
  function onpaste(event) {
    if (isEditing(event)) return null;
    event.preventDefault();
    const block = cellsIn(event.clipboardData.getData("text/plain"));
    if (block.length === 1 && block[0].length === 1)
      return grid.save(rows().flatMap((id) => columns().map((at) => [id, at, block[0][0]])));
    const [top, left] = [range(0)[0], range(1)[0]];
    const targets = grid.order.slice(top).filter((id) => id < grid.height);
    const idAt = (step) => targets[step] ?? grid.height + step - targets.length;
    return (
      block.length && grid.save(block.flatMap((cells, step) => cells.map((text, at) => [idAt(step), left + at, text])))
    );
  }

  function oncopy(event) {
    if (isEditing(event)) return;
    event.preventDefault();
    const quoted = (text) => (/[\t\n\r"]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
    event.clipboardData.setData(
      "text/plain",
      rows()
        .map((id) =>
          columns()
            .map((at) => quoted(grid.rows.get(id)[`c${at}`]))
            .join("\t"),
        )
        .join("\n"),
    );
  }

  const handlers = {
    keydown: onkeydown,
    mousedown: onpointer,
    mouseover: onpointer,
    click: onclick,
    paste: onpaste,
    copy: oncopy,
  };
  for (const [name, handle] of Object.entries(handlers)) scroller.addEventListener(name, handle);

  async function goTo({ row, column, quietly }) {
    await moveTo([row === null ? 0 : grid.order.indexOf(row), column ?? 0]);
    if (!quietly) ((row === null && document.getElementById(`menu-${column}`)) || scroller).focus();
  }
  const covers = (id, column) => column >= range(1)[0] && column <= range(1)[1] && rows().includes(id);
  return { place, rows, covers, goTo, leaveCell };
}

// Text as spreadsheets copy it: tabs between cells, and quotes around any that has a tab, a quote or a line end.
function cellsIn(text) {
  const rows = [[]];
  for (const [, quoted, plain, end] of text
    .replace(/\r\n?/g, "\n")
    .replace(/\n$/, "")
    .matchAll(/(?:"((?:[^"]|"")*)"(?=[\t\n]|$)|([^\t\n]*))([\t\n]|$)/g)) {
    rows.at(-1).push(quoted?.replaceAll('""', '"') ?? plain);
    if (!end) break;
    if (end === "\n") rows.push([]);
  }
  return text ? rows : [];
}
