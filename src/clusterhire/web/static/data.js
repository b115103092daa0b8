// The tables as they were understood, the user's own sheets, and what is wrong with either.
import { notify } from "./api.js";
import { chooseColumn, showAddColumn, showAddPeople, showColumn, showDeleted, showSettings } from "./data_dialogs.js";
import { button, field, h, redraw, select } from "./dom.js";
import { showFiles } from "./files.js";
import { amount, count } from "./format.js";
import { gridOf } from "./grid.js";
import { changeRows, tableCalled, unsavedList } from "./grid_saving.js";
import { stampOf } from "./grid_table.js";
import { phrase, wordsOf } from "./messages.js";
import { ask, session, step } from "./session.js";

const USES = [
  ["", "Work it out"],
  ["experts", "People"],
  ["projects", "Projects"],
  ["roles", "Roles"],
  ["bookings", "Bookings"],
  ["leave", "Leave"],
  ["rules", "Rules"],
  ["collaborations", "Pairs who worked together"],
  ["history", "Who worked on what"],
  ["nothing", "Do not use it"],
];

// Whoever has gone on typing, in a cell or in any other box, is not taken elsewhere by a late answer.
const isTyping = () => session.isTyping || document.activeElement.matches("input:not([type=checkbox])");

export function dataView() {
  const [heading, marks, tabs, tools, note] = [
    h("div.toolbar"),
    h("div.marks"),
    h("div.tables"),
    h("div.actions"),
    h("p.quiet.cell-note", { role: "status" }),
  ];
  const search = h("input", {
    type: "search",
    placeholder: "Search",
    "aria-label": "Search this table",
    oninput: find,
  });
  const [place, unsaved] = [h("div.grid"), h("div.marks.unsaved", { role: "alert" })];
  const body = h("div.data-body", {}, h("div.toolbar", {}, search, tools), place, note);
  // `current` is the id of the `table`, whose `grid` follows once it has been loaded.
  let [current, table, grid, asked, drawn, toolsDrawn, wantedCell] = [];

  function find() {
    return table.content?.is_cut ? update(session.state) : grid?.filter(search.value);
  }

  function go(id, cell) {
    if (id !== current || cell) search.value = "";
    grid?.filter(table.content.is_cut ? "" : search.value);
    [current, wantedCell, asked] = [id, cell, null];
    return update(session.state);
  }

  async function openMenu(id, column) {
    const [sheet] = await Promise.all([ask("table", { table: id, search: "" }), go(id)]);
    return column === null ? chooseColumn(id, sheet) : showColumn(id, sheet, column);
  }

  async function update(state) {
    if (isTyping()) session.wanted = wantedCell = null;
    if (session.wanted) {
      const { table: id, opensMenu, ...cell } = session.wanted;
      session.wanted = null;
      return opensMenu ? openMenu(id, cell.column) : go(id, cell);
    }
    const { data } = state;
    const all = [...data.tables, ...data.sheets];
    // It opens at the first fault, and stays wherever the planner is at work.
    if (!all.some((one) => one.id === current)) {
      const firstFault = data.marks.find((mark) => mark.is_fault && mark.table);
      [current, wantedCell] = [firstFault?.table ?? all[0]?.id, firstFault?.row && { ...firstFault, quietly: true }];
    }
    if (drawn !== (drawn = JSON.stringify([data.version, current]))) {
      redraw(heading, top(data));
      redraw(marks, markList(data));
      redraw(
        tabs,
        group(`This scenario${data.files.length ? ", as understood" : ""}`, data.tables, data),
        group("Your files, for all scenarios", data.sheets, data),
      );
    }
    listUnsaved();
    body.hidden = !current;
    if (table?.id !== current) leaveTable(all.find((one) => one.id === current));
    if (table) await showTable(table);
  }

  function listUnsaved() {
    const list = unsavedList();
    if (unsaved.textContent !== (list ? list.textContent : "")) redraw(unsaved, list);
  }

  // The old rows go at once, so that nothing can be typed into them under the new table's name.
  function leaveTable(next) {
    const left = grid;
    [table, grid, asked, toolsDrawn] = [next && tableCalled(next.id, next.title), null, null, null];
    left?.commit();
    for (const part of [place, tools, note]) part.replaceChildren();
  }

  // While changes are on their way, those of the table load it themselves, each before its turn.
  async function showTable(own) {
    const wanted = own.content?.is_cut ? search.value : "";
    if (session.pending && own.content) asked = null;
    else if (asked !== (asked = `${stampOf(session.state)} ${wanted}`)) {
      await own.load(wanted).catch((error) => {
        asked = null;
        throw error;
      });
      listUnsaved();
    }
    const isLeft = () => own !== table || !body.isConnected; // for another table, view or workspace
    if (isLeft() || !own.content) return;
    if (!place.firstChild) {
      const built = await gridOf(own, place, note, (column) => showColumn(own.id, own.content, column));
      if (isLeft()) return;
      grid = built;
      if (!own.content.is_cut) grid.filter(search.value);
    }
    const sheet = session.state.data.sheets.find((one) => one.id === current);
    const { columns, edits, deleted, is_cut: isCut } = own.content;
    if (grid && toolsDrawn !== (toolsDrawn = JSON.stringify([sheet, columns, edits > 0, deleted.length > 0, isCut])))
      redraw(tools, toolsFor(sheet, own.content));
    if (!grid || !wantedCell || !own.isFresh) return;
    const cell = wantedCell;
    wantedCell = null;
    if (!isTyping()) grid.goTo(cell);
  }

  function group(title, tables, data) {
    const tab = ({ id, title: label, is_read: isRead }) => {
      const own = data.marks.filter((mark) => mark.table === id);
      const badge =
        own.length > 0 && h(own.some((mark) => mark.is_fault) ? "span.badge.fault" : "span.badge", {}, own.length);
      return button([label, isRead === false && " (not used)", badge], () => go(id), {
        id: `table:${id}`,
        "aria-current": id === current && "true",
      });
    };
    return tables.length > 0 && h("nav", { "aria-label": title }, h("span.quiet", {}, title), tables.map(tab));
  }

  function addRow() {
    search.value = "";
    find();
    grid.goTo({ row: Infinity, column: 0 });
  }

  function toolsFor(sheet, content) {
    const onRows = (kind) => () =>
      grid.selected().length
        ? changeRows(table, kind, grid.selected())
        : notify("No row is selected. Click one first.");
    const onchange = (event) => step({ kind: "use sheet", table: current, use: event.target.value || null });
    return [
      content.is_cut && h("span.quiet", {}, `At most ${amount(content.most)} rows are shown. Search for the rest.`),
      sheet && field("Use as", select(USES, sheet.use, { id: "use", onchange })),
      button("Add row", addRow),
      content.has_header && button("Add column", () => showColumn(current, content, content.columns.length)),
      content.takes_tags && button("Add column", () => showAddColumn(current)),
      button("Delete rows", onRows("delete rows"), { title: "Those that have a selected cell" }),
      content.deleted.length > 0 && button("Deleted rows", () => showDeleted(current, table.content.deleted)),
      content.edits > 0 && [
        button("Restore rows", onRows("restore rows"), { title: "Put the selected rows back as your files have them" }),
        button("Restore all", () => changeRows(table, "restore rows"), {
          title: "Take back every edit to this table",
        }),
      ],
    ];
  }
  return { element: h("div.data", {}, heading, unsaved, marks, tabs, body), update };
}

function top({ size, files, is_dated: isDated, marks }) {
  const isNew = !files.length && marks.every((mark) => mark.row === null);
  const title = size
    ? `${count(size.people, "person", "people")} and ${count(size.projects, "project")}${isDated ? ", over dates" : ""}`
    : isNew
      ? "Type or paste your people and projects"
      : "These tables need a little more";
  const buttons = [
    button("Add people", showAddPeople, { disabled: !session.state.data.tables.length }),
    button("Files", showFiles),
    button("Settings", () => showSettings()),
  ];
  return [h("h1", {}, title), h("div.actions", {}, buttons)];
}

function markList(data) {
  const item = (mark) => h("li", {}, wordsOf(mark));
  const [faults, doubts] = [true, false].map((isFault) => data.marks.filter((mark) => mark.is_fault === isFault));
  const list = (items) => h("ul", { tabindex: 0 }, items);
  const isUrgent = doubts.some((mark) => mark.is_urgent || (!faults.length && mark.answers.length > 0));
  const figure = ([label, text]) => h("div", {}, h("dt", {}, label), h("dd", {}, text));
  return [
    data.figures.length > 0 && h("dl.understood", { "aria-label": "What was understood" }, data.figures.map(figure)),
    faults.length > 0 &&
      h("div.problem", {}, h("strong", {}, `${count(faults.length, "thing")} to mend`), list(faults.map(item))),
    doubts.length > 0 &&
      h(
        "details.doubts",
        { id: "doubts", open: isUrgent || (!faults.length && doubts.length < 4) },
        h("summary", {}, `${count(doubts.length, "thing")} to check`),
        list(doubts.map(item)),
      ),
    data.notes.length > 0 &&
      h(
        "details.quiet",
        { id: "notes" },
        h("summary", {}, "How your files were read, and what was left out"),
        list(data.notes.map((note) => h("li", {}, note.map(phrase)))),
      ),
  ];
}
