// A table as a spreadsheet. It puts the parts together, and draws the table's cells and marks on the canvas.
import { button, h } from "./dom.js";
import { canvasIn } from "./grid_canvas.js";
import { Cursor } from "./grid_cursor.js";
import { Editor } from "./grid_editor.js";
import { listenTo } from "./grid_input.js";
import { isNumber } from "./grid_matching.js";
import { Order } from "./grid_order.js";
import { hasRowNumbers } from "./messages.js";
import { helpFor } from "./rules.js";

const ROW_NUMBERS = {
  field: "id",
  width: 58,
  hozAlign: "right",
  cssClass: "row-number",
  titleFormatter: () => h("span.sort", {}, "Row"),
};

const toneOf = (mark) => (!mark ? "" : mark.is_fault ? "fault" : "doubt");

// `table` has been loaded. `note` is told about the cursor's cell, and `openColumn(at)` opens a column's menu.
export async function gridOf(table, element, note, openColumn) {
  const [order, editor] = [new Order(table), new Editor()];
  const cursor = new Cursor(table, order);
  let [content, shape, marks, was, passedOver] = [];
  const canvas = await canvasIn(element, table.title, paint);
  canvas.scroller.append(editor.box);

  // After any change to the table.
  function follow() {
    if (content !== table.content) {
      ({ content } = table);
      marks = new Map(table.marks.toReversed().map((one) => [`${one.row},${one.column}`, one]));
      was = new Map(content.was.map(([row, column, text]) => [`${row},${column}`, text]));
      passedOver = new Set(content.passed_over);
    }
    if (shape !== (shape = JSON.stringify(content.columns)))
      canvas.setColumns([...(hasRowNumbers(table.id) ? [ROW_NUMBERS] : []), ...table.columns.map(layoutOf)]);
    order.follow();
    rearrange();
  }

  function rearrange() {
    cursor.follow();
    canvas.setHeight(order.records.length);
    paint();
  }

  function layoutOf(column) {
    const { at, title, read_as: readAs, is_used: isUsed } = column;
    const sample = table.records
      .slice(0, 200)
      .map((record) => table.text(record, column))
      .filter(Boolean);
    const longest = Math.max(title.length + 2, (readAs ?? "").length + 3, ...sample.map((cell) => cell.length));
    const sort = () => {
      order.sortBy(table.columns[at]);
      rearrange();
    };
    const header = () =>
      h(
        "div",
        {},
        button(title, sort, { id: `sort-${at}`, class: "sort", "data-repeats": true }),
        readAs &&
          button(`${readAs} ▾`, () => openColumn(at), {
            id: `menu-${at}`,
            class: "read-as",
            "aria-label": `${title}: read as ${readAs}. Change`,
          }),
      );
    return {
      field: `c${at}`,
      minWidth: Math.min(320, Math.max(help(table.blank, column).menu ? 170 : 90, 8 * longest + 22)),
      cssClass: isUsed === false && readAs ? "unused" : undefined,
      titleFormatter: header,
    };
  }

  function help(record, column) {
    const cells = Object.fromEntries(table.columns.map((one) => [one.field, table.text(record, one)]));
    return helpFor(table.id, column.field, cells) ?? {};
  }

  // With no column, that of the whole row.
  function mark(record, column) {
    return record.number === null ? undefined : marks.get(`${record.number},${column?.at ?? null}`);
  }

  function paint() {
    if (!content || !editor.box.isConnected) return;
    for (const column of table.columns) paintHeader(column);
    for (const [position, row, cells] of canvas.rows()) paintRow(order.records[position], position, row, cells);
    const { box } = editor;
    const cell = cursor.hasCell ? canvas.cellAt(cursor.position, cursor.column.at) : null;
    editor.lieOver(cell);
    box.setAttribute("aria-label", [table.title, cursor.column?.title].filter(Boolean).join(", "));
    if (!editor.entry) {
      box.setAttribute("aria-controls", "grid");
      box.setAttribute("aria-activedescendant", cell?.id ?? "");
    }
    setText(note, cursor.record ? describe(cursor.record, cursor.column) : "The selected row has changed or gone.");
  }

  function paintHeader(column) {
    const own = table.marks.filter((one) => one.row === null && one.column === column.at);
    const title = element.querySelector(`#sort-${column.at}`);
    const header = title.closest(".tabulator-col");
    const sign = order.sort?.column === column && order.sort.sign;
    title.title = [column.hint, ...own.map((one) => one.text), "Click to sort."].filter(Boolean).join(" ");
    header.dataset.tone = toneOf(own[0]); // faults come first
    header.setAttribute("aria-sort", !sign ? "none" : sign > 0 ? "ascending" : "descending");
  }

  function paintRow(record, position, row, cells) {
    // A record that the server does not have yet is shown with the number that it will get.
    const number = record.number ?? numberOfBlank() - (order.records.length - 1 - position);
    const isSelected = cursor.records.has(record);
    row.classList.toggle("passed-over", passedOver.has(record.number));
    row.classList.toggle("selected", isSelected && !cursor.column);
    row.dataset.tone = toneOf(mark(record, null));
    setText(row.querySelector(".row-number"), String(number + 1));
    for (const [at, cell] of cells.entries()) {
      const column = table.columns[at];
      const [text, own, { menu, unit }] = [table.text(record, column), mark(record, column), help(record, column)];
      const edited = was.has(`${record.number},${at}`) ? "edited" : "";
      setText(cell, text);
      Object.assign(cell, { id: `cell-${number}-${at}`, title: describe(record, column) });
      cell.dataset.mark = record.typed?.get(column)?.status ?? (toneOf(own) || edited);
      cell.dataset.unit = (isNumber(text) && unit) || "";
      cell.classList.toggle("has-menu", Boolean(menu));
      cell.classList.toggle("figure", isNumber(text));
      cell.setAttribute("aria-invalid", Boolean(own?.is_fault));
      cell.setAttribute("aria-selected", isSelected && cursor.columns.includes(column));
    }
  }

  function numberOfBlank() {
    const lastKnown = table.records.findLastIndex((record) => record.number !== null);
    const next = Math.max(content.height, (table.records[lastKnown]?.number ?? -1) + 1);
    return next + table.records.length - lastKnown - 2;
  }

  function describe(record, column) {
    const own = mark(record, column) ?? mark(record, null);
    if (!column) return [own?.text, "Choose one of this row's cells to change it."].filter(Boolean).join(" ");
    const [{ hint, menu }, before] = [help(record, column), was.get(`${record.number},${column.at}`)];
    const texts = [
      record.typed?.get(column)?.status === "refused" && "This is not saved.",
      own?.text ?? hint,
      before && `Your files have “${before}”.`,
      passedOver.has(record.number) && "This row was not read as data.",
      record === table.blank && "Type or paste here to add a row.",
      !own && menu && "Enter opens its menu.",
    ];
    return texts.filter(Boolean).join(" ");
  }

  function reveal() {
    if (cursor.record) canvas.reveal(cursor.position, cursor.column?.at ?? 0);
    paint();
  }

  // With a row and no column it selects the whole row, since no one cell is to be typed over.
  // With a column and no row it goes to the column's menu, if it has one.
  function goTo({ row, column, quietly }) {
    const record = row === null ? order.records[0] : table.records.find((one) => one.number === row);
    if (row !== null && row >= content.height) cursor.put(table.blank, table.columns[column ?? 0] ?? null);
    else if (record && (row ?? column) !== null) cursor.put(record, table.columns[column] ?? null);
    reveal();
    const menu = row === null && element.querySelector(`#menu-${column}`);
    if (menu && !quietly) menu.focus();
    else if (!quietly) editor.box.focus({ preventScroll: true });
  }

  function filter(text) {
    order.filter(text);
    rearrange();
  }

  const { commit } = listenTo({ table, order, cursor, editor, canvas, help, mark, paint, reveal });
  table.onchange = () => editor.box.isConnected && follow();
  follow();
  cursor.put(order.records[0], table.columns[0] ?? null);
  paint();
  return { commit, filter, goTo, selected: () => [...cursor.records] };
}

function setText(element, text) {
  if (element && element.textContent !== text) element.textContent = text;
}
