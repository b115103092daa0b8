// A table in Tabulator, which draws only the rows in view, and sorts, filters and edits them.
import { button, h } from "./dom.js";
import { cursorIn } from "./grid_cursor.js";
import { menuOn } from "./menu.js";
import { hasRowNumbers } from "./messages.js";
import { helpFor } from "./rules.js";
import { session } from "./session.js";
import { TabulatorFull as Tabulator } from "./tabulator.js";

const ROW_HEIGHT = 30;
const collator = new Intl.Collator("en", { numeric: true, sensitivity: "base" });
const isNumber = (text) => /^-?\d+(\.\d+)?%?$/.test(text);

// A row is { id, c0, c1, … }, and its id is its number in the table. The last is blank, to type a new one into.
export function gridOn(note, { save, openColumn, onidle }) {
  const element = h("div.grid");
  const grid = { table: null, width: 0, height: 0, order: [], rows: new Map(), save: write };
  let [shape, decorations, cursor, search] = [null, null, null, ""];
  const size = () => `${element.clientWidth} ${element.clientHeight}`;
  let fitted;
  let shown = { id: "", fields: [] };

  async function show(id, title, content, marks) {
    const rows = [...content.rows, [content.height]].map(([number, ...cells]) =>
      rowOf(
        number,
        content.columns.map((_, at) => cells[at] ?? ""),
      ),
    );
    decorations = decorationsOf(content, marks);
    grid.height = content.height;
    shown = { id, fields: content.columns.map((column) => column.field) };
    const columnMarks = marks.filter((mark) => mark.row === null);
    if (shape !== (shape = JSON.stringify([id, content.columns, columnMarks])))
      await build(id, title, content, rows, columnMarks);
    else await refresh(rows);
    grid.rows = new Map(rows.map((row) => [row.id, { ...row }]));
    reorder();
  }

  async function build(id, title, content, rows, columnMarks) {
    const hadFocus = element.contains(document.activeElement) && document.activeElement.id;
    grid.table?.destroy();
    fitted = size();
    const holder = h("div");
    element.replaceChildren(holder);
    [grid.width, search] = [content.columns.length, ""];
    const numbers = {
      field: "id",
      width: 58,
      hozAlign: "right",
      cssClass: "row-number",
      titleFormatter: () => h("span.sort", {}, "Row"),
      formatter: (cell) => String(cell.getValue() + 1),
    };
    const columns = content.columns.map((column, at) =>
      columnOf(
        column,
        at,
        rows,
        columnMarks.filter((mark) => mark.column === at),
      ),
    );
    const table = new Tabulator(holder, {
      data: rows,
      columns: hasRowNumbers(id) ? [numbers, ...columns] : columns,
      columnDefaults: { headerSort: false, title: "column" },
      height: "100%",
      rowHeight: ROW_HEIGHT,
      renderVerticalBuffer: 8 * ROW_HEIGHT,
      layout: "fitColumns",
      editTriggerEvent: "dblclick",
      keybindings: false,
      autoResize: false,
      rowFormatter: (row) => (row.getElement().dataset.row = row.getIndex()),
    });
    await new Promise((resolve) => table.on("tableBuilt", resolve));
    grid.table = table;
    cursor = cursorIn(holder, grid, title, paint);
    table.on("cellEditing", () => setTyping(true));
    table.on("cellEditCancelled", () => setTyping(false));
    table.on("cellEdited", (cell) => {
      const saved = write([[cell.getRow().getIndex(), Number(cell.getField().slice(1)), cell.getValue()]]);
      setTyping(false);
      return saved;
    });
    holder.addEventListener("focusin", ({ target }) => target.matches("input:not([role])") && offerHelp(target));
    new MutationObserver(paint).observe(holder.querySelector(".tabulator-table"), { childList: true });
    if (hadFocus) document.getElementById(hadFocus)?.focus();
  }

  function help(id, at) {
    const cells = Object.fromEntries(
      shown.fields.map((name, column) => [name, grid.rows.get(id)?.[`c${column}`] ?? ""]),
    );
    return helpFor(shown.id, shown.fields[at], cells) ?? {};
  }

  // For a cell that is being typed into.
  function offerHelp(input) {
    const [, id, at] = input.closest(".tabulator-cell").id.split("-").map(Number);
    const { menu, unit } = help(id, at);
    input.placeholder = unit ?? "";
    if (menu) menuOn(input, menu, () => cursor.leaveCell([0, 1])).open("");
  }

  function setTyping(isTyping) {
    session.isTyping = isTyping;
    session.onchange();
    if (isTyping) return;
    requestAnimationFrame(fit);
    onidle();
  }

  // Redrawing would end an edit, and messages change the grid's size while a row is being typed. So it waits.
  function fit() {
    if (
      grid.table?.initialized &&
      !grid.table.destroyed &&
      !session.isTyping &&
      element.clientWidth &&
      fitted !== (fitted = size())
    )
      grid.table.redraw();
  }
  new ResizeObserver(fit).observe(element);

  function columnOf({ title, hint, read_as: readAs, is_used: isUsed }, at, rows, marks) {
    const sample = rows
      .slice(0, 200)
      .map((row) => row[`c${at}`])
      .filter(Boolean);
    const longest = Math.max(title.length + 2, (readAs ?? "").length + 3, ...sample.map((cell) => cell.length));
    const tone = marks.some((mark) => mark.is_fault) ? "fault" : marks.length ? "doubt" : "";
    const tip = [hint, ...marks.map((mark) => mark.text), "Click to sort."].filter(Boolean).join(" ");
    const header = () =>
      h(
        "div",
        {},
        button(title, () => sortBy(`c${at}`), { id: `sort-${at}`, class: "sort", title: tip }),
        readAs &&
          button(`${readAs} ▾`, () => openColumn(at), {
            id: `menu-${at}`,
            class: "read-as",
            "aria-label": `${title}: read as ${readAs}. Change`,
          }),
      );
    return {
      field: `c${at}`,
      minWidth: Math.min(320, Math.max(help(null, at).menu ? 170 : 90, 8 * longest + 22)),
      hozAlign: sample.length && sample.every(isNumber) ? "right" : "left",
      cssClass: [tone, isUsed === false && readAs && "unused"].filter(Boolean).join(" ") || undefined,
      titleFormatter: header,
      formatter: (cell) => document.createTextNode(cell.getValue()),
      editor: "input",
      editorParams: { elementAttributes: { "aria-label": title } },
      sorter: compare,
    };
  }

  function sortBy(name) {
    const [sorter] = grid.table.getSorters();
    const direction = sorter?.field !== name ? "asc" : sorter.dir === "asc" && "desc";
    if (direction) grid.table.setSort(name, direction);
    else grid.table.clearSort();
    reorder();
  }

  function reorder() {
    grid.order = grid.table.getData("active").map((row) => row.id);
    paint();
  }

  async function refresh(rows) {
    const ids = new Set(rows.map((row) => row.id));
    const changed = rows.filter((row) => JSON.stringify(row) !== JSON.stringify(grid.rows.get(row.id)));
    const added = changed.filter((row) => !grid.rows.has(row.id));
    const isSmall =
      changed.length < 50 &&
      added.every((row) => row.id >= grid.height) &&
      [...grid.rows.keys()].every((id) => ids.has(id));
    if (!isSmall) await grid.table.replaceData(rows);
    else if (changed.length) await grid.table.updateOrAddData(changed);
  }

  // Typing into the blank row adds another at once, so that a fast typist never waits for the server.
  function write(cells) {
    const known = cells.filter(([id, column]) => grid.rows.has(id) && column < grid.width);
    // The mark makes the row differ from whatever the server answers, so that the answer is drawn.
    for (const [id, at, text] of known) grid.rows.set(id, { ...grid.rows.get(id), [`c${at}`]: text, isUnsaved: true });
    const last = cells.reduce((most, [id]) => Math.max(most, id), 0);
    if (last === grid.height) {
      grid.rows.set(
        ++grid.height,
        rowOf(
          grid.height,
          Array.from({ length: grid.width }, () => ""),
        ),
      );
      grid.order.push(grid.height);
      queueMicrotask(() => grid.table.addRow({ ...grid.rows.get(last + 1) }));
    }
    return save(cells);
  }

  function paint() {
    for (const row of element.querySelectorAll(".tabulator-row")) {
      const id = Number(row.dataset.row);
      row.classList.toggle("passed-over", decorations.passedOver.has(id));
      for (const [at, cell] of [...row.querySelectorAll(".tabulator-cell:not(.row-number)")].entries()) {
        const key = `${id},${at}`;
        const mark = decorations.marks.get(key) ?? (at === 0 ? decorations.marks.get(`${id},null`) : undefined);
        Object.assign(cell, { id: `cell-${id}-${at}`, tabIndex: -1, title: describe(id, at) });
        cell.dataset.mark = mark ? (mark.is_fault ? "fault" : "doubt") : decorations.was.has(key) ? "edited" : "";
        const { menu, unit } = help(id, at);
        cell.classList.toggle("has-menu", Boolean(menu));
        cell.dataset.unit = (isNumber(grid.rows.get(id)?.[`c${at}`] ?? "") && unit) || "";
        cell.setAttribute("aria-invalid", Boolean(mark?.is_fault));
        cell.setAttribute("aria-selected", cursor.covers(id, at));
      }
    }
    const words = describe(...cursor.place());
    if (note.textContent !== words) note.textContent = words;
  }

  function describe(id, at) {
    const [mark, was] = [
      decorations.marks.get(`${id},${at}`) ?? decorations.marks.get(`${id},null`),
      decorations.was.get(`${id},${at}`),
    ];
    const texts = [
      mark?.text ?? help(id, at).hint,
      was && `Your files have “${was}”.`,
      decorations.passedOver.has(id) && "This row was not read as data.",
      id === grid.height && "Type or paste here to add a row.",
      !mark && help(id, at).menu && "Enter opens its menu.",
    ];
    return texts.filter(Boolean).join(" ");
  }

  function filter(text) {
    if (search === (search = text.toLowerCase())) return;
    const fits = (row) =>
      Object.entries(row).some(([key, cell]) => key.startsWith("c") && cell.toLowerCase().includes(search));
    if (search) grid.table.setFilter(fits);
    else grid.table.clearFilter();
    reorder();
  }

  return { element, show, filter, goTo: (place) => cursor.goTo(place), selectedRows: () => cursor.rows() };
}

function rowOf(id, cells) {
  return Object.fromEntries([["id", id], ...cells.map((cell, at) => [`c${at}`, cell])]);
}

function decorationsOf(content, marks) {
  return {
    marks: new Map(marks.toReversed().map((mark) => [`${mark.row},${mark.column}`, mark])),
    was: new Map(content.was.map(([row, column, text]) => [`${row},${column}`, text])),
    passedOver: new Set(content.passed_over),
  };
}

// Numbers by their value, and blanks last either way.
function compare(a, b, _rowA, _rowB, _column, direction) {
  if (!a || !b) return (!a - !b) * (direction === "asc" ? 1 : -1);
  return isNumber(a) && isNumber(b) ? parseFloat(a) - parseFloat(b) : collator.compare(a, b);
}
