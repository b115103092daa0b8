// One table of one scenario: the server's rows, and over them the cells that are typed but not yet saved.
import { request } from "./api.js";
import { identity, pairUp } from "./grid_matching.js";
import { session } from "./session.js";

// Rows that were loaded under another stamp may since have changed or moved.
export const stampOf = (state) => `${state.scenario} ${state.data.version} ${session.epoch}`;

// A record and a column stay the same objects from one answer to the next, wherever they move, or else get `isGone`.
// So whatever holds one, such as the cursor or a typed cell, can never come to mean another.
//
// A record is { number, cells, typed }, and its `number` is null until the server has it.
// An entry is a typed cell: { record, column, text, status }. Its status is one of
//   "open"     still being typed
//   "waiting"  on its way to the server
//   "refused"  not saved, and can be sent again
//   "lost"     not saved, and its record or column has gone, or someone else has changed that cell
export class Table {
  content = null; // the last answer, without its rows
  columns = [];
  records = [newRecord()]; // the last is blank, to type a new one into
  marks = [];
  entries = new Set();
  search = ""; // only for a table that is too long to be sent whole
  ownStamp = null; // the stamp that this table's own last change led to
  onchange = () => {};
  #loaded = {};
  #loads = 0;

  constructor(id, title) {
    Object.assign(this, { id, title, workspace: session.state.id, scenario: session.state.scenario });
  }

  get isFresh() {
    return this.#loaded.stamp === stampOf(session.state);
  }

  // Only the latest call counts.
  async load(search = this.search) {
    const call = ++this.#loads;
    if (this.isFresh && search === this.search) return;
    const { state, epoch, conflicts } = session;
    const loaded = { stamp: stampOf(state), epoch, conflicts };
    const query = { scenario: this.scenario, table: this.id, search };
    const { rows, ...content } = await request("GET", `/${this.workspace}/table`, { query });
    if (call !== this.#loads) return;
    this.#take(content.columns, rows, loaded);
    this.marks = state.data.marks.filter((mark) => mark.table === this.id);
    [this.content, this.search, this.#loaded] = [content, search, loaded];
    this.onchange();
  }

  #take(columns, rows, { stamp, epoch, conflicts }) {
    const before = new Map([...this.entries].map((entry) => [entry, savedText(entry)]));
    const isSameEpoch = epoch === this.#loaded.epoch;
    const shared = this.#takeColumns(columns, isSameEpoch);
    this.#takeRows(rows, shared, stamp === this.ownStamp);
    const isOwnUndo = !isSameEpoch && conflicts === this.#loaded.conflicts;
    for (const [entry, was] of before) {
      const now = savedText(entry);
      if (entry.record.isGone || entry.column.isGone) this.#lose(entry);
      else if (entry.status === "refused" && now === entry.text && now !== was)
        this.forget(entry); // it was saved, and only the answer went missing
      else if (now !== was && !isOwnUndo) this.#lose(entry);
    }
  }

  // It returns the columns that both answers have, each with its earlier place.
  #takeColumns(columns, mayBeRenamed) {
    const news = columns.map((column, at) => ({ ...column, at }));
    const name = (column) => column.field ?? column.title;
    const keys = [[(column) => `${column.at} ${name(column)}`], [name], [(one) => (mayBeRenamed ? one.at : null)]];
    const partners = pairUp(this.columns, news, keys);
    const shared = [...partners.values()].map((column) => [column, column.at]);
    for (const column of this.columns) column.isGone = true;
    this.columns = news.map((one) => Object.assign(partners.get(one) ?? {}, one, { isGone: false }));
    return shared;
  }

  #takeRows(rows, shared, areNumbersKept) {
    const news = rows.map(([number, ...cells]) => ({ number, cells }));
    const saved = (record) => shared.map(([, at]) => record.cells[at] ?? "");
    const shown = (record) => shared.map(([column, at]) => record.typed?.get(column)?.text ?? record.cells[at] ?? "");
    const sent = (row) => shared.map(([column]) => row.cells[column.at] ?? "");
    const key = (make) => [
      (record) => (record.number === null ? null : make(saved(record), record)),
      (row) => make(sent(row), row),
    ];
    const wasRefused = (record) => [...(record.typed?.values() ?? [])].some(({ status }) => status === "refused");
    const partners = pairUp(this.records, news, [
      key((cells, { number }) => `${number}${JSON.stringify(cells)}`),
      key((cells) => JSON.stringify(cells)),
      [(record) => (wasRefused(record) ? JSON.stringify(shown(record)) : null), (row) => JSON.stringify(sent(row))],
      key((cells) => identity(this.id, cells)),
      key((_, { number }) => (areNumbersKept ? number : null)),
    ]);
    for (const record of this.records) record.isGone = record.number !== null;
    const known = news.map((row) => Object.assign(partners.get(row) ?? {}, row, { isGone: false }));
    const kept = new Set(partners.values());
    this.records = [...known, ...this.records.filter((record) => record.number === null && !kept.has(record))];
  }

  get blank() {
    return this.records.at(-1);
  }

  text(record, column) {
    return record.typed?.get(column)?.text ?? savedText({ record, column });
  }

  begin(record, column) {
    const entry = { record, column, text: "", status: "open" };
    this.entries.add(entry);
    return entry;
  }

  // Typing into the blank record adds another at once, so that a fast typist never waits for the server.
  finish(entry, text) {
    const { record, column } = entry;
    Object.assign(entry, { text, status: entry.isLost ? "lost" : "waiting" });
    if (entry.isLost) return;
    if (record.typed?.get(column)?.status === "refused") this.forget(record.typed.get(column));
    (record.typed ??= new Map()).set(column, entry);
    if (record === this.blank) this.records.push(newRecord());
  }

  forget(entry) {
    this.entries.delete(entry);
    uncover(entry);
  }

  // Those that were begun here, and of which nothing is left to save.
  dropEmptyRecords() {
    for (const record of this.records) record.isGone = record.number === null && record.typed?.size === 0;
    this.records = this.records.filter((record) => !record.isGone);
  }

  #lose(entry) {
    entry.isLost = true;
    if (entry.status !== "open") entry.status = "lost";
    uncover(entry);
  }
}

const newRecord = () => ({ number: null, cells: [] });
const savedText = ({ record, column }) => record.cells[column.at] ?? "";

// Unless the cell has been typed over again since.
function uncover(entry) {
  if (entry.record.typed?.get(entry.column) === entry) entry.record.typed.delete(entry.column);
}
