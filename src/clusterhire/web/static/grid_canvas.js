// Empty cells to draw a table in. Tabulator lays out the columns, and holds no data.
// It has just enough rows to cover the view, and they stand for others as it scrolls. Its own way of drawing only the
// rows in view estimates their places, so that the scroll position drifts whenever the table changes.
import { h } from "./dom.js";
import { TabulatorFull as Tabulator } from "./tabulator.js";

const ROW_HEIGHT = 30;
const SPARE_ROWS = 8; // above the view, and below it

// `ondraw` is called whenever there are new cells to fill.
export async function canvasIn(element, title, ondraw) {
  const holder = h("div");
  // The part that scrolls also holds the text box, which ARIA does not allow in a grid. So the grid owns its parts.
  const aria = { "aria-label": title, "aria-multiselectable": "true", "aria-owns": "grid-header grid-body" };
  element.replaceChildren(h("div", { id: "grid", role: "grid", ...aria }), holder);
  const tabulator = new Tabulator(holder, {
    data: [],
    columns: [],
    columnDefaults: { headerSort: false, title: "column", formatter: () => "" },
    height: "100%",
    rowHeight: ROW_HEIGHT,
    renderVertical: "basic",
    layout: "fitColumns",
    keybindings: false,
    autoResize: false,
  });
  await new Promise((resolve) => tabulator.on("tableBuilt", resolve));
  const part = (name) => holder.querySelector(`.tabulator-${name}`);
  const [scroller, body] = [part("tableholder"), part("table")];
  [part("header").id, body.id, scroller.tabIndex] = ["grid-header", "grid-body", -1];
  for (const one of [holder, part("header-contents")]) one.removeAttribute("role");
  const cellsOf = (row) => [...row.querySelectorAll(".tabulator-cell:not(.row-number)")];
  const drawn = () => [...body.querySelectorAll(".tabulator-row")];
  let [height, first] = [0, 0]; // all the table's rows, and the position of the first that is drawn

  // Tabulator goes back to the corner whenever it draws.
  function arrange(redraw = () => {}) {
    const { scrollTop, scrollLeft } = scroller;
    const count = Math.min(height, Math.ceil(holder.clientHeight / ROW_HEIGHT) + 2 * SPARE_ROWS);
    redraw();
    if (count !== drawn().length) tabulator.replaceData(Array.from({ length: count }, (_, id) => ({ id })));
    body.style.height = `${height * ROW_HEIGHT}px`;
    slideTo(scrollTop);
    scroller.scrollTo(scrollLeft, scrollTop);
  }

  function slideTo(top) {
    first = Math.max(0, Math.min(Math.floor(top / ROW_HEIGHT) - SPARE_ROWS, height - drawn().length));
    body.style.paddingTop = `${first * ROW_HEIGHT}px`;
  }

  function setColumns(columns) {
    const focused = part("header").contains(document.activeElement) && document.activeElement.id;
    arrange(() => tabulator.setColumns(columns));
    if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
  }

  function setHeight(rows) {
    if (height !== (height = rows)) arrange();
  }

  function cellAt(position, at) {
    const row = drawn()[position - first];
    return row && cellsOf(row)[at];
  }

  function reveal(position, at) {
    if (!drawn()[position - first]) scroller.scrollTop = position * ROW_HEIGHT - scroller.clientHeight / 2;
    slideTo(scroller.scrollTop);
    cellAt(position, at)?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  // A position and a column. The latter is -1 for a row's number.
  function placeOf(target) {
    const cell = target.closest(".tabulator-cell");
    return cell ? [first + drawn().indexOf(cell.parentNode), cellsOf(cell.parentNode).indexOf(cell)] : [];
  }

  const resizes = new ResizeObserver(() => {
    if (holder.isConnected) {
      arrange(() => tabulator.redraw());
      ondraw();
    } else {
      resizes.disconnect();
      tabulator.destroy();
    }
  });
  resizes.observe(holder);
  scroller.addEventListener("scroll", () => {
    const before = first;
    slideTo(scroller.scrollTop);
    if (first !== before) ondraw();
  });
  tabulator.on("columnResized", ondraw);

  const rows = () => drawn().map((row, step) => [first + step, row, cellsOf(row)]);
  return { scroller, setColumns, setHeight, rows, cellAt, reveal, placeOf };
}
