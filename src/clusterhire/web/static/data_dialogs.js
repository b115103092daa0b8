// The dialogs about files, columns, settings and new people.
import { dialog, form } from "./dialogs.js";
import { button, field, h, select } from "./dom.js";
import { CHOICES_OF_CELLS } from "./rules.js";
import { session, step } from "./session.js";
import { solve } from "./terms.js";

const text = (name, value, attributes = {}) => h("input", { name, value, autocomplete: "off", ...attributes });

export function showColumn(table, content, column) {
  const { title = "A new column", header = "", chosen, read_as: readAs } = content.columns[column] ?? {};
  const usual = chosen || !readAs ? "Work it out" : `Work it out (now: ${readAs})`;
  const choices = [["", usual], ...Object.entries(content.fields), ["ignored", "Do not use it"]];
  const fields = [
    field("Read it as", select(choices, chosen, { name: "field" })),
    content.has_header && field("Header", text("header", header), "It can give a unit, as in Salary per year."),
  ];
  form(title, fields, "Save", (typed) =>
    step({ kind: "read column", table, column, field: typed.field || null, header: typed.header }),
  );
}

// For a message that cannot tell which column's menu is wanted.
export function chooseColumn(table, content) {
  const choice = ({ title }, column) =>
    button(title, () => {
      element.close();
      showColumn(table, content, column);
    });
  const element = dialog("Which column?", h("p.actions", {}, content.columns.map(choice)));
}

// `rows` are pairs of a row's number and its first cells.
export function showDeleted(table, rows) {
  const item = ([row, words]) => {
    const restore = () => step({ kind: "restore rows", table, rows: [row] }).then(() => element.close());
    return h("li", {}, h("span", {}, words), button("Restore", restore, { "aria-label": `Restore ${words}` }));
  };
  const element = dialog("Deleted rows", h("ul.rows", {}, rows.map(item)));
}

export function showAddColumn(table) {
  const example = table === "experts" ? ["office", "Oslo"] : ["client", "Acme"];
  const hint = `Such as ${example[0]}. A rule can then name all who share a value, as ${example.join("=")}.`;
  const input = text("header", "", { required: true, maxlength: 120 });
  const element = form("Add a tag column", field("Header", input, hint), "Add", ({ header }) =>
    step({ kind: "add column", table, header }),
  );
  const row = (header) => {
    const remove = () => step({ kind: "remove column", table, header }).then(() => element.close());
    return h("li", {}, h("span", {}, header), button("Remove", remove, { "aria-label": `Remove ${header}` }));
  };
  const added = session.state.data.added_columns[table] ?? [];
  if (added.length) element.append(h("h3", {}, "Added here, for all scenarios"), h("ul.rows", {}, added.map(row)));
}

export function showAddPeople() {
  const { is_dated: isDated, skills } = session.state.data;
  const kinds = Object.entries(CHOICES_OF_CELLS.kind).map(([kind, note]) => [kind, `${note} (${kind})`]);
  const fields = [
    field("Name", text("name", "New hire", { required: true, maxlength: 100 }), "Several get a number each."),
    field("How many", text("number", 1, { type: "number", min: 1, max: 500, required: true })),
    field(
      "Skills",
      text("skills", "", { list: "skills", required: true }),
      "Separate them with semicolons. Python=3 gives a level.",
    ),
    h(
      "datalist",
      { id: "skills" },
      skills.map((value) => h("option", { value })),
    ),
    isDated
      ? [
          field("Kind", select(kinds, "contractor", { name: "kind" })),
          field("Day rate", text("rate", "", { required: true }), "Or a salary, such as 90000 per year."),
          field("One-off cost", text("cost", ""), "Such as an agency's fee."),
          field("Available from", text("from", "", { type: "date" })),
        ]
      : [
          field("Cost", text("cost", "", { required: true })),
          field("Capacity", text("capacity", ""), "How many tasks each can take. Blank is no limit."),
        ],
    h(
      "p.quiet",
      {},
      "They exist in this scenario only, and a plan uses them only where they help. They know nobody until you add them under Worked together.",
    ),
  ];
  form("Add people who are not yet hired", fields, "Add", ({ name, number, ...cells }) => {
    const change = { kind: "add people", name, number: Number(number), cells };
    return session.state.plan ? solve(change) : step(change);
  });
}

const CHOICES = {
  calendar: [
    ["", "If the tables have dates"],
    ["true", "Yes"],
    ["false", "No"],
  ],
  decimal: [
    ["", "Work it out"],
    [".", "A point"],
    [",", "A comma"],
  ],
  dates: [
    ["", "Work it out"],
    ["dmy", "Day first"],
    ["mdy", "Month first"],
  ],
  weeks: [
    ["", "Ask where it matters"],
    ["iso", "As ISO has them"],
    ["weeknum", "As WEEKNUM has them"],
  ],
  "grid-unit": [
    ["", "Work it out"],
    ["hours", "Hours"],
    ["days", "Days"],
    ["percent", "Percent"],
    ["fte", "Whole people"],
  ],
};
const EXAMPLES = {
  levels: "None; Some; Expert",
  where: "Office=Oslo; Stage!=Lead",
  encoding: "cp1250",
  workweek: "Mon-Fri",
  "hours-per-day": "8",
  currency: "as the files say",
};
const NAMES = { from: "first_day", until: "last_day" };

export function showSettings(wanted) {
  const { options, labels } = session.state.data;
  const settings = Object.entries({ currency: "Currency", ...labels }).map(([key, label]) => ({
    key,
    label,
    name: NAMES[key] ?? key.replaceAll("-", "_"),
  }));
  const control = ({ key, name }) => {
    const value = options[name];
    if (key in CHOICES) return select(CHOICES[key], String(value ?? ""), { name });
    if (typeof value === "boolean") return h("input", { type: "checkbox", name, checked: value });
    return text(name, Array.isArray(value) ? value.join("; ") : value, {
      placeholder: EXAMPLES[key],
      type: key in NAMES && "date",
    });
  };
  const parsed = ({ key, name }, typed) => {
    if (key === "calendar") return typed[name] ? typed[name] === "true" : null;
    if (typeof options[name] === "boolean") return name in typed;
    return Array.isArray(options[name])
      ? typed[name]
          .split(";")
          .map((part) => part.trim())
          .filter(Boolean)
      : typed[name].trim() || null;
  };
  const columns = Object.entries(options.columns);
  const kept = columns.map(([key, header]) =>
    field(
      `Read “${header}” as ${key.split(".").at(-1).split("#")[0]}`,
      h("input", { type: "checkbox", name: `column ${key}`, checked: true }),
    ),
  );
  const fields = h(
    "div.pairs",
    {},
    settings.map((one) => field(one.label, control(one))),
    kept,
  );
  const element = form("How the files are read", fields, "Save", (typed) => {
    const values = Object.fromEntries(settings.map((one) => [one.name, parsed(one, typed)]));
    return step({
      kind: "set options",
      options: { ...values, columns: Object.fromEntries(columns.filter(([key]) => `column ${key}` in typed)) },
    });
  });
  const name = settings.find((one) => one.key === wanted)?.name;
  element.querySelector(wanted === "columns" ? '[name^="column "]' : `[name="${name}"]`)?.focus();
}
