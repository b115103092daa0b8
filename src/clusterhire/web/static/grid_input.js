// What the keys, the mouse and the clipboard do in a grid. All of it happens at once, and none waits for the server.
import { notify } from "./api.js";
import { blockIn, textOf } from "./grid_clipboard.js";
import { save } from "./grid_saving.js";
import { session } from "./session.js";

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
const NO_CELL = "No cell is selected, so nothing was changed. Click one, or use the arrows.";

// `grid` has the `table`, its `order`, the `cursor`, the `editor` and the `canvas`, and gives a cell's `help` and `mark`.
// `grid.reveal()` draws the cursor and brings it into view.
export function listenTo(grid) {
  const { table, order, cursor, editor, canvas } = grid;
  const { box } = editor;

  function open(isTypingOver) {
    if (!cursor.hasCell) {
      box.value = "";
      return notify(NO_CELL);
    }
    const { record, column } = cursor;
    editor.open(
      table.begin(record, column),
      isTypingOver ? null : table.text(record, column),
      grid.help(record, column),
      () => {
        commit();
        cursor.move(0, 1);
        grid.reveal();
      },
    );
    session.finishTyping = commit;
    session.onchange();
    return grid.reveal();
  }

  // The same text again is news only where it confirms a doubt, or was not saved the first time.
  function commit() {
    const { entry, isTouched } = editor;
    if (!entry) return;
    if (!session.state) return cancel(); // its workspace has been deleted
    const { record, column } = entry;
    const isAskedFor = grid.mark(record, column)?.is_fault === false || record.typed?.get(column)?.status === "refused";
    if (!isTouched || (box.value === table.text(record, column) && !isAskedFor)) return cancel();
    table.finish(entry, editor.close());
    save(table, [entry]);
  }

  function cancel() {
    table.forget(editor.entry);
    editor.close();
    session.onchange();
  }

  // Each cell is a record, a column and a text.
  function write(cells) {
    const entries = Array.from(cells, ([record, column, text]) => {
      const entry = table.begin(record, column);
      table.finish(entry, text);
      return entry;
    });
    if (entries.length) save(table, entries);
  }

  const selected = () => [...cursor.records].flatMap((record) => cursor.columns.map((column) => [record, column]));

  function clear() {
    const filled = selected().filter((cell) => table.text(...cell));
    write(filled.map((cell) => [...cell, ""]));
  }

  function onkeydown(event) {
    // Safari ends a composition before it reports the key that ended it, but still gives that key the code 229.
    if (event.isComposing || event.keyCode === 229) return;
    if (event.defaultPrevented && event.key !== "Escape") return; // the cell's menu has taken it
    if (!(editor.entry ? keyInOpenCell(event) : keyInGrid(event))) return;
    event.preventDefault();
    grid.reveal();
  }

  // These two return whether they took the key.
  function keyInOpenCell({ key, shiftKey, ctrlKey, metaKey, altKey }) {
    const isUndo = (ctrlKey || metaKey) && !altKey && key.toLowerCase() === "z";
    const isArrow = key.startsWith("Arrow") && !shiftKey && !ctrlKey && !metaKey && !altKey;
    if (key === "Escape" || (isUndo && editor.isTypingOver)) cancel();
    else if (key === "F2") editor.isTypingOver = !editor.isTypingOver;
    else if (key === "Enter" && (altKey || ctrlKey || metaKey)) editor.addLineBreak();
    else if (key === "Enter" || key === "Tab" || (isArrow && editor.isTypingOver)) {
      commit();
      if (isArrow) cursor.move(...MOVES[key]);
      else cursor[key === "Tab" ? "tab" : "enter"](shiftKey ? -1 : 1, true);
    } else return false;
    return true;
  }

  function keyInGrid(event) {
    const { key, shiftKey, altKey } = event;
    const isCommand = (event.ctrlKey || event.metaKey) && !altKey;
    const hasMenu = cursor.hasCell && grid.help(cursor.record, cursor.column).menu;
    if (key === "Tab") return cursor.tab(shiftKey ? -1 : 1, false);
    if (Object.hasOwn(MOVES, key) && !altKey)
      cursor.move(...MOVES[key].map((step) => (step && isCommand ? step * Infinity : step)), shiftKey);
    else if (key === "Enter" && (shiftKey || (cursor.isInRun && !hasMenu))) cursor.enter(shiftKey ? -1 : 1, false);
    else if (key === "Enter" || key === "F2") open(false);
    else if (key === "Delete" || key === "Backspace") clear();
    else if (isCommand && key.toLowerCase() === "a") cursor.selectAll();
    else return false;
    return true;
  }

  // One value fills the selection. More than one begin at its corner, and add rows where the table ends.
  function onpaste(event) {
    if (editor.entry) return;
    event.preventDefault();
    const block = blockIn(event.clipboardData.getData("text/plain"));
    if (cursor.record && !cursor.column) pasteBlock(block);
    else if (!cursor.hasCell) notify(NO_CELL);
    else if (block.length === 1 && block[0].length === 1) write(selected().map((cell) => [...cell, block[0][0]]));
    else pasteBlock(block);
  }

  function pasteBlock(block) {
    const left = cursor.columns[0]?.at ?? 0; // whole rows may be selected
    const width = block.reduce((most, cells) => Math.max(most, cells.length), 0);
    if (left + width > table.columns.length && !table.id.startsWith("file:"))
      return notify("That does not fit: it goes beyond the last column. Paste it further to the left.");
    const columns = Array.from({ length: width }, (_, step) => table.columns[left + step] ?? { at: left + step });
    const records = order.records.slice(order.records.findIndex((record) => cursor.records.has(record)));
    // Lazily, since each row that is written into the blank record makes the next.
    function* cells() {
      for (const [step, texts] of block.entries()) {
        const record = records[step] ?? table.blank;
        for (const [at, text] of texts.entries()) yield [record, columns[at], text];
      }
    }
    return write(cells());
  }

  function oncopy(event) {
    if (editor.entry) return;
    event.preventDefault();
    const columns = cursor.column ? cursor.columns : table.columns;
    const block = [...cursor.records].map((record) => columns.map((column) => table.text(record, column)));
    event.clipboardData.setData("text/plain", textOf(block));
    if (event.type === "cut") clear();
  }

  function onpointer(event) {
    const isPress = event.type === "mousedown";
    if (event.target === box || event.buttons !== 1 || (!isPress && editor.entry)) return;
    if (isPress) event.preventDefault(); // the box keeps the focus, even for a press on a scroll bar
    const [position, at] = canvas.placeOf(event.target);
    const record = order.records[position];
    if (!record) return;
    if (editor.entry) box.blur(); // which ends any composition, and then the edit
    cursor.put(record, table.columns[at] ?? null, event.shiftKey || !isPress);
    grid.paint();
    box.focus({ preventScroll: true });
  }

  // The arrow at the end of a cell opens its menu.
  function onclick(event) {
    const cell = event.target.closest(".has-menu");
    if (cell && !editor.entry && cell.getBoundingClientRect().right - event.clientX < ARROW_WIDTH) open(false);
  }

  const ontyping = () => editor.entry || open(true);
  const onBox = {
    keydown: onkeydown,
    input: ontyping,
    compositionstart: ontyping,
    paste: onpaste,
    copy: oncopy,
    cut: oncopy,
    blur: () => document.activeElement === box || commit(), // it stays open while another window is in use
  };
  const onCells = {
    mousedown: onpointer,
    mouseover: onpointer,
    click: onclick,
    dblclick: (event) => editor.entry || !event.target.closest(".tabulator-cell") || !cursor.hasCell || open(false),
  };
  for (const [name, handle] of Object.entries(onBox)) box.addEventListener(name, handle);
  for (const [name, handle] of Object.entries(onCells)) canvas.scroller.addEventListener(name, handle);
  return { commit };
}
