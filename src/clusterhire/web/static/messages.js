// The server's messages, with a link to each one's row, and from each remedy to its control.
import { showSettings } from "./data_dialogs.js";
import { closeDialogs } from "./dialogs.js";
import { button, h } from "./dom.js";
import { stepThatMovesRows } from "./files.js";
import { session, showInData, step } from "./session.js";

const link = (text, onclick) => button(text, onclick, { class: "name" });

// Rows have numbers only where messages give them.
export const hasRowNumbers = (table) => table.startsWith("file:") || table === "rules";

export function phrase({ text, setting, sheet, column, term }) {
  if (setting) return link(text, () => showSettings(setting));
  if (sheet) return link(text, () => showInData({ table: sheet, column, opensMenu: true }));
  return term ? link(text, () => goToTerm(term)) : text;
}

function goToTerm(id) {
  closeDialogs();
  const control = document.getElementById(id);
  control.focus();
  if (control.matches("button")) control.click(); // its terms are in a dialog
}

export function wordsOf(mark) {
  const { tables, sheets } = session.state.data;
  const title = [...tables, ...sheets].find((one) => one.id === mark.table)?.title;
  const row = title && mark.row !== null && hasRowNumbers(mark.table) ? `, row ${mark.row + 1}` : "";
  const place = title && link(title + row, () => showInData(mark));
  const missing = mark.missing_table;
  const typeIn = () =>
    step({ kind: "add empty sheet", table: missing }).then(() => showInData({ table: `file:${missing}.csv` }));
  const words = [place, place && ": ", ...mark.phrases.map(phrase)];
  return [...words, missing && " ", missing && link("Type them in", typeIn), answersOf(mark)];
}

function answersOf({ answers }) {
  const give = (change) => () => stepThatMovesRows(change);
  return (
    answers.length > 0 &&
    h(
      "span.answers",
      {},
      answers.map(({ label, change }) => button(label, give(change))),
    )
  );
}

// The first message leads, and the others are what it is about.
export function account([first, ...others]) {
  const items = others.map((mark) => h("li", {}, wordsOf(mark)));
  return h("div.account", {}, h("p", {}, wordsOf(first)), items.length > 0 && h("ul", {}, items));
}
