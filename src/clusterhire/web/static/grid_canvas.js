// Empty rows and columns in Tabulator, which lays them out and makes only the rows in view. It holds no data.
import { h } from "./dom.js";
import { TabulatorFull as Tabulator } from "./tabulator.js";

const ROW_HEIGHT = 30;
const FEW_ROWS = 50;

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
    renderVerticalBuffer: 8 * ROW_HEIGHT,
    layout: "fitColumns",
    keybindings: false,
    autoResize: false,
    rowFormatter: (row) => (row.getElement().dataset.position = row.getIndex()),
  });
  await new Promise((resolve) => tabulator.on("tableBuilt", resolve));
  const part = (name) => holder.querySelector(`.tabulator-${name}`);
  const [scroller, body] = [part("tableholder"), part("table")];
  [part("header").id, body.id, scroller.tabIndex] = ["grid-header", "grid-body", -1];
  for (const one of [holder, part("header-contents")]) one.removeAttribute("role");
  const cellsOf = (row) => [...row.querySelectorAll(".tabulator-cell:not(.row-number)")];
  const rowAt = (position) => body.querySelector(`[data-position="${position}"]`);
  let height = 0;

  function keepingScroll(act) {
    const { scrollTop, scrollLeft } = scroller;
    const top = [...body.children].find((row) => row.offsetTop >= scrollTop);
    const [position, offset] = [top?.dataset.position, top?.offsetTop - scrollTop];
    act();
    if (scrollTop && position < height && !rowAt(position)) tabulator.scrollToRow(Number(position), "top", true);
    if (rowAt(position)) scroller.scrollTop = rowAt(position).offsetTop - offset;
    scroller.scrollLeft = scrollLeft;
  }

  function setColumns(columns) {
    const focused = part("header").contains(document.activeElement) && document.activeElement.id;
    keepingScroll(() => tabulator.setColumns(columns));
    if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
  }

  function setHeight(wanted) {
    const rowsFrom = (first) => Array.from({ length: wanted - first }, (_, step) => ({ id: first + step }));
    const was = height;
    height = wanted;
    if (was && wanted > was && wanted < was + FEW_ROWS) keepingScroll(() => tabulator.addData(rowsFrom(was)));
    else if (wanted !== was) keepingScroll(() => tabulator.replaceData(rowsFrom(0)));
  }

  function cellAt(position, at) {
    const row = rowAt(position);
    return row && cellsOf(row)[at];
  }

  function reveal(position, at) {
    if (!rowAt(position)) tabulator.scrollToRow(position, "center", true);
    cellAt(position, at)?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  // A position and a column. The latter is -1 for a row's number.
  function placeOf(target) {
    const cell = target.closest(".tabulator-cell");
    return cell ? [Number(cell.parentNode.dataset.position), cellsOf(cell.parentNode).indexOf(cell)] : [];
  }

  const resizes = new ResizeObserver(() => {
    if (!holder.isConnected) return destroy();
    if (holder.clientWidth) keepingScroll(() => tabulator.redraw());
    return ondraw();
  });
  function destroy() {
    resizes.disconnect();
    if (!tabulator.destroyed) tabulator.destroy();
  }
  resizes.observe(holder);
  new MutationObserver(ondraw).observe(body, { childList: true });
  tabulator.on("columnResized", ondraw);

  const rows = () => [...body.children].map((row) => [Number(row.dataset.position), row, cellsOf(row)]);
  return { scroller, setColumns, setHeight, rows, cellAt, reveal, placeOf };
}
