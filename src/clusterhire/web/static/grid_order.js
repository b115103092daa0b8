// Which of a table's records are shown, and in what order.
import { isNumber } from "./grid_matching.js";

const collator = new Intl.Collator("en", { numeric: true, sensitivity: "base" });

// As in a spreadsheet, an edit never moves or hides a row: that would take the next one from under the typist.
export class Order {
  records = [];
  sort = null; // { column, sign }
  #search = "";
  #known = new Set();

  constructor(table) {
    this.table = table;
  }

  // Up, then down, then as the table has them.
  sortBy(column) {
    const sign = this.sort?.column !== column ? 1 : this.sort.sign === 1 && -1;
    this.sort = sign ? { column, sign } : null;
    this.#arrange();
  }

  filter(text) {
    if (this.#search !== (this.#search = text.toLowerCase())) this.#arrange();
  }

  // After the table has changed.
  follow() {
    if (this.sort?.column.isGone) this.sort = null;
    if (!this.sort && !this.#search) return this.#arrange();
    const arrivals = this.table.records.filter((record) => !this.#known.has(record));
    if (arrivals.some((record) => record.number !== null)) return this.#arrange();
    for (const record of arrivals) this.#known.add(record);
    this.records = [...this.records.filter((record) => !record.isGone), ...arrivals];
  }

  #arrange() {
    const { table, sort } = this;
    const fits = (record) => table.columns.some((one) => table.text(record, one).toLowerCase().includes(this.#search));
    const records = table.records.slice(0, -1).filter((record) => !this.#search || fits(record));
    if (sort) records.sort((a, b) => compare(table.text(a, sort.column), table.text(b, sort.column), sort.sign));
    this.records = [...records, table.blank];
    this.#known = new Set(sort || this.#search ? table.records : []);
  }
}

// Numbers by their value, and blanks last either way.
function compare(a, b, sign) {
  if (!a || !b) return !a - !b;
  return sign * (isNumber(a) && isNumber(b) ? parseFloat(a) - parseFloat(b) : collator.compare(a, b));
}
