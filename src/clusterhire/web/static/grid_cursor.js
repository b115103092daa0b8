// The selected cells of a grid. They are held as records and columns, so they stay with those wherever they move.

const within = (list, at) => list[Math.max(0, Math.min(at, list.length - 1))];

function between(list, ...ends) {
  const [first, last] = ends.map((end) => list.indexOf(end)).toSorted((a, b) => a - b);
  return first < 0 ? [ends[1]] : list.slice(first, last + 1);
}

// The cursor is on `record` and `column`. With no column it is on the whole row, and with no record it is nowhere.
// In both cases there is no cell to type into.
export class Cursor {
  record = null;
  column = null;
  records = new Set();
  columns = [];
  #anchor = {};
  #position = 0; // where the record was last seen
  #run = null; // a row that is being filled in with Tab: { start, hasTyped, hasWrapped }

  constructor(table, order) {
    Object.assign(this, { table, order });
  }

  get hasCell() {
    return Boolean(this.record && this.column);
  }

  get position() {
    return this.#position;
  }

  get isInRun() {
    return this.#run !== null;
  }

  put(record, column, extend = false) {
    if (!extend || !this.record) this.#anchor = { record, column };
    [this.record, this.column, this.#run] = [record, column, null];
    this.#position = this.order.records.indexOf(record);
    this.records = new Set(between(this.order.records, this.#anchor.record, record));
    this.columns = column ? between(this.table.columns, this.#anchor.column, column) : [];
  }

  // From nowhere, only a move up or down finds a row again, and it is the next in that direction.
  move(down, right, extend = false) {
    if (!this.record && !down) return;
    const position = this.#position + down - (!this.record && down > 0);
    const at = this.column ? this.column.at + right : 0;
    this.put(within(this.order.records, position), within(this.table.columns, at), extend);
  }

  selectAll() {
    this.put(this.order.records[0], this.table.columns[0]);
    this.records = new Set(this.order.records.slice(0, Math.max(1, this.order.records.length - 1)));
    this.columns = this.table.columns;
  }

  // It returns false at the grid's edge, where Tab leaves it. A row that is being filled in goes on to the next.
  tab(step, wasTyping) {
    if (!this.record) return wasTyping;
    const { start = this.column, hasTyped = false } = this.#run ?? {};
    const run = { start, hasTyped: hasTyped || wasTyping };
    if (!this.column || this.table.columns[this.column.at + step]) {
      this.move(0, step);
      this.#run = run;
    } else if (step > 0 && run.hasTyped) {
      this.put(within(this.order.records, this.#position + 1), this.table.columns[0]);
      this.#run = { start: start ?? this.column, hasWrapped: true };
    } else return wasTyping;
    return true;
  }

  // To the column in which the row began. If Tab has only just gone on to this row, Enter does not skip it.
  enter(step, wasTyping) {
    if (!this.record) return;
    const { start, hasWrapped } = this.#run ?? {};
    const position = this.#position + (hasWrapped && !wasTyping ? 0 : step);
    this.put(within(this.order.records, position), start && !start.isGone ? start : this.column);
  }

  // After the table or its order has changed. A record that has gone passes the cursor on only if the planner removed
  // it here, or hid it by searching. Otherwise the next key or button would act on a row that nobody chose.
  follow() {
    const { records } = this.order;
    const position = records.indexOf(this.record);
    if (this.column?.isGone) this.column = null;
    this.columns = this.columns.filter((column) => !column.isGone);
    if (position < 0 && this.record && (!this.record.isGone || this.record.isDeletedHere)) {
      const top = this.#position - Math.max(0, [...this.records].indexOf(this.record));
      this.put(within(records, this.record.isGone ? top : 0), this.column);
      return;
    }
    if (position < 0) this.record = null;
    else this.#position = position;
    this.records = new Set(records.filter((record) => this.records.has(record)));
  }
}
