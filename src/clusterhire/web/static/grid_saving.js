// Sends a table's changes, and keeps the typed cells that were not saved until the planner has dealt with them.
import { request } from "./api.js";
import { button, h } from "./dom.js";
import { count } from "./format.js";
import { stampOf, Table } from "./grid_table.js";
import { send, session } from "./session.js";

const MOST_LISTED = 200;
const LONGEST_PRESS = 1000; // milliseconds; the list of a select swallows the end of its press

const unfinished = new Set(); // tables with typed cells, which outlive their view
let batch = null; // the cells that wait for their turn
let press = null;

const isHere = (table) => table.workspace === session.state.id && table.scenario === session.state.scenario;
const isUnsaved = ({ status }) => status === "refused" || status === "lost";
const unsavedIn = (table) => [...table.entries].filter(isUnsaved);

export function tableCalled(id, title) {
  return [...unfinished].find((table) => table.id === id && isHere(table)) ?? new Table(id, title);
}

// Rows get their numbers only when the change's turn comes, from a table that is then up to date.
// `prepare` gives the change, if there still is one, and `onsaved` runs before the page is drawn again.
function change(table, prepare, onsaved) {
  return send(async (id, { revision }) => {
    await table.load();
    const body = { change: prepare(), task: null };
    if (!body.change) return session.state;
    body.change.table = table.id;
    const state = await request("PATCH", `/${id}`, { query: { scenario: table.scenario, revision }, body });
    table.ownStamp = stampOf(state);
    onsaved();
    await press;
    return isHere(table) ? state : request("GET", `/${id}`, { query: { scenario: session.state.scenario } });
  });
}

// A press on a button ends an edit. If the answer redrew that button before the release, the click would be lost.
function notePress() {
  press = new Promise((resolve) => {
    addEventListener("pointerup", () => setTimeout(resolve), { once: true, capture: true });
    setTimeout(resolve, LONGEST_PRESS);
  });
}

// With no `records`, it is for the whole table.
export function changeRows(table, kind, records) {
  const prepare = () => {
    if (records?.some((record) => record.isGone))
      throw new Error("Nothing was done, because a selected row has since changed or gone. Select the rows again.");
    const rows = records?.map((record) => record.number).filter((number) => number !== null);
    return rows?.length !== 0 && { kind, rows };
  };
  return change(table, prepare, () => {
    for (const record of records ?? []) record.isDeletedHere = kind === "delete rows";
  });
}

// Cells that are typed while the server is busy go together, unless another change has been asked for between them.
export function save(table, entries) {
  unfinished.add(table);
  if (batch?.table === table && batch.turn === session.sends) {
    batch.entries = batch.entries.concat(entries);
    return tell(table);
  }
  const own = { table, entries };
  const waiting = () => own.entries.filter(({ status }) => status === "waiting");
  const close = () => (batch = batch === own ? null : batch);
  let numbers;
  const prepare = () => {
    close();
    numbers = numbersFor(table, waiting());
    const cells = waiting().map(({ record, column, text }) => [numbers.get(record), column.at, text]);
    const latest = new Map(cells.map((cell) => [`${cell[0]} ${cell[1]}`, cell]));
    return latest.size > 0 && { kind: "set cells", cells: [...latest.values()] };
  };
  const onsaved = () => {
    for (const entry of waiting()) {
      entry.record.number = numbers.get(entry.record);
      entry.record.cells[entry.column.at] = entry.text;
      table.forget(entry);
    }
    own.entries = [];
    tell(table);
  };
  const onrefused = (error) => {
    close();
    for (const entry of waiting()) {
      if (entry.record.typed.get(entry.column) === entry) entry.status = "refused";
      else table.forget(entry); // it has been typed over since
    }
    throw error;
  };
  change(table, prepare, onsaved)
    .catch(onrefused)
    .finally(() => tell(table));
  batch = Object.assign(own, { turn: session.sends });
  return tell(table);
}

// New records follow the server's last row, in the order in which they are shown.
function numbersFor(table, entries) {
  const typed = new Set(entries.map(({ record }) => record));
  let next = table.content.height;
  return new Map(table.records.filter((one) => typed.has(one)).map((one) => [one, one.number ?? next++]));
}

function tell(table) {
  if (!table.entries.size) unfinished.delete(table);
  table.onchange();
  session.onchange();
}

const tablesWithUnsaved = () =>
  [...unfinished].filter((table) => table.workspace === session.state?.id && unsavedIn(table).length);

// The list of this workspace's cells that were typed and not saved, if there are any.
export function unsavedList() {
  const tables = tablesWithUnsaved();
  const all = tables.flatMap((table) => unsavedIn(table).map((entry) => [table, entry]));
  const canRetry = ([table, entry]) => isHere(table) && entry.status === "refused";
  const retry = () => {
    for (const table of tablesWithUnsaved().filter(isHere)) {
      const entries = unsavedIn(table).filter(({ status }) => status === "refused");
      for (const entry of entries) entry.status = "waiting";
      save(table, entries);
    }
  };
  const discard = () => {
    for (const table of tablesWithUnsaved()) {
      for (const entry of unsavedIn(table)) table.forget(entry);
      table.dropEmptyRecords();
      tell(table);
    }
  };
  const items = all.slice(0, MOST_LISTED).map(([table, entry]) => h("li", {}, inWords(table, entry)));
  return (
    all.length > 0 &&
    h(
      "div.problem",
      {},
      h("strong", {}, `${count(all.length, "cell")} that you typed ${all.length === 1 ? "is" : "are"} not saved`),
      h("ul", { tabindex: 0 }, items),
      h("p.actions", {}, all.some(canRetry) && button("Save again", retry), button("Discard", discard)),
    )
  );
}

function inWords(table, { record, column, text, status }) {
  const scenario = !isHere(table) && session.state.scenarios.find((one) => one.id === table.scenario)?.name;
  const place = [scenario, table.title, record.cells.find(Boolean) ?? "a new row", column.title];
  const why = status === "lost" ? " That row or cell has since changed, so type it again if you still want it." : "";
  return `${place.filter(Boolean).join(", ")}: “${text}”.${why}`;
}

session.hasUnsavedCells = () => tablesWithUnsaved().length > 0;
addEventListener("pointerdown", notePress, { capture: true });
addEventListener("beforeunload", (event) => session.hasUnsavedCells() && event.preventDefault());
