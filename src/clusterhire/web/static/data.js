// The tables as they were understood, the user's own sheets, and what is wrong with either.
import { chooseColumn, showAddColumn, showAddPeople, showColumn, showSettings } from "./data_dialogs.js";
import { button, field, h, latestOnly, redraw, select } from "./dom.js";
import { showFiles } from "./files.js";
import { amount, count } from "./format.js";
import { gridOn } from "./grid.js";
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
  const grid = gridOn(note, {
    save: (cells) => step({ kind: "set cells", table: current, cells }),
    openColumn: (column) => showColumn(current, content, column),
    onidle: () => update(session.state),
  });
  const body = h("div.data-body", {}, h("div.toolbar", {}, search, tools), grid.element, note);
  const latest = latestOnly();
  let [current, content, loaded, drawn, wantedCell] = [];

  function find() {
    return content?.is_cut ? update(session.state) : grid.filter(search.value);
  }

  function go(table, cell) {
    if (table !== current || cell) search.value = "";
    [current, wantedCell, loaded] = [table, cell, null];
    return update(session.state);
  }

  async function openMenu(table, column) {
    const [sheet] = await Promise.all([ask("table", { table, search: "" }), go(table)]);
    return column === null ? chooseColumn(table, sheet) : showColumn(table, sheet, column);
  }

  async function update(state) {
    if (session.wanted) {
      const { table, opensMenu, ...cell } = session.wanted;
      session.wanted = null;
      return opensMenu ? openMenu(table, cell.column) : go(table, cell);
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
    body.hidden = !current;
    const query = { table: current, search: content?.is_cut ? search.value : "" };
    if (
      !current ||
      session.pending ||
      session.isTyping ||
      loaded === (loaded = JSON.stringify([data.version, query, state.refusals]))
    )
      return;
    await latest(ask("table", query), async (answer) => {
      if (session.pending || session.isTyping) return (loaded = null);
      content = answer;
      redraw(tools, toolsFor(data.sheets.find((one) => one.id === current)));
      const title = all.find((one) => one.id === current).title;
      await grid.show(
        current,
        title,
        content,
        data.marks.filter((mark) => mark.table === current),
      );
      grid.filter(content.is_cut ? "" : search.value);
      if (wantedCell) await grid.goTo(wantedCell);
      return (wantedCell = null);
    });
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

  function toolsFor(sheet) {
    const onRows = (kind) => () => step({ kind, table: current, rows: grid.selectedRows() });
    const onchange = (event) => step({ kind: "use sheet", table: current, use: event.target.value || null });
    return [
      content.is_cut && h("span.quiet", {}, `At most ${amount(content.most)} rows are shown. Search for the rest.`),
      sheet && field("Use as", select(USES, sheet.use, { id: "use", onchange })),
      button("Add row", () => go(current, { row: content.height, column: 0 })),
      content.has_header && button("Add column", () => showColumn(current, content, content.columns.length)),
      content.takes_tags && button("Add column", () => showAddColumn(current)),
      button("Delete rows", onRows("delete rows"), { title: "Those that have a selected cell" }),
      content.edits > 0 && [
        button("Restore rows", onRows("restore rows"), { title: "Put the selected rows back as your files have them" }),
        button("Restore all", () => step({ kind: "restore rows", table: current }), {
          title: "Take back every edit to this table",
        }),
      ],
    ];
  }
  return { element: h("div.data", {}, heading, marks, tabs, body), update };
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
  const isUrgent = doubts.some((mark) => mark.is_urgent);
  return [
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
