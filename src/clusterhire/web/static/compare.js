// Two to four scenarios side by side, each set against the first.
import { field, h, redraw } from "./dom.js";
import { amount, count, dayInWords, figure, percent, signed, signedFigure } from "./format.js";
import { loader } from "./loader.js";
import { ask, session } from "./session.js";
import { CLOSENESS, STAFFING } from "./terms.js";
import { term } from "./words.js";

const MOST = 4;
const MOST_LISTED = 8;
const CHANGES = {
  gained: "Projects gained",
  lost: "Projects lost",
  starts: "Starts moved",
  joins: "People in",
  leaves: "People out",
  tasks: "Tasks moved",
  parts: "Parts changed",
};

export function compareView() {
  const [choices, result] = [h("div.actions", { role: "group", "aria-label": "Scenarios to compare" }), h("div")];
  const loaded = loader(result, "the comparison");
  const hint = h(
    "p.lead",
    {},
    "Comparing takes two to four solved scenarios. Press Copy scenario, change something in the copy, and solve it.",
  );
  const ticks = new Map();
  let drawn;

  function update(state) {
    const ids = (some) => some.filter((one) => one.has_plan).map((one) => one.id);
    const [own, agreed] = [ids(state.scenarios), ids(state.agreed.plans)];
    const solved = [...agreed.toReversed(), ...own];
    const before = agreed.slice(Number(state.agreed.is_shown)).slice(0, 1);
    const all = [...before, ...own];
    const usual = all.length > MOST ? [all[0], ...all.slice(1 - MOST)] : all;
    const among = solved.filter((id) => ticks.get(id) ?? usual.includes(id)).slice(0, MOST);
    if (drawn === (drawn = JSON.stringify([among, state.stamp]))) return null;
    const tick = ({ id, name, has_plan: hasPlan }) => {
      const onchange = (event) => {
        for (const one of solved) ticks.set(one, one === id ? event.target.checked : among.includes(one));
        return update(session.state);
      };
      const disabled = !hasPlan || (among.length === MOST && !among.includes(id));
      return field(
        hasPlan ? name : `${name} (not solved)`,
        h("input", { type: "checkbox", id: `compare-${id}`, checked: among.includes(id), disabled, onchange }),
      );
    };
    redraw(choices, [...state.scenarios, ...state.agreed.plans].map(tick));
    hint.hidden = among.length > 1;
    return loaded.show(
      hint.hidden && drawn,
      () => ask("comparison", { among }),
      (answer) => redraw(result, table(answer)),
    );
  }
  return { element: h("div.compare", {}, h("h1", {}, "Compare scenarios"), choices, hint, loaded.elements), update };
}

function table({ columns, period, profit_word: profit, spend_word: spend, are_plans_the_same: areTheSame }) {
  const row = (label, cell) =>
    h(
      "tr",
      {},
      h("th", { scope: "row" }, label),
      columns.map((column, at) => h("td", {}, cell(column, at))),
    );
  const measure = (label, key, form = amount, change = signed, direction = 0) =>
    row(label, (column, at) => {
      const [value, first] = [column[key], columns[0][key]];
      const gain = at > 0 && value !== null && first !== null && value - first;
      const tone = gain * direction > 0 ? ".better" : gain * direction < 0 ? ".worse" : "";
      return [
        h("strong.amount", {}, value === null ? "–" : form(value)),
        Math.abs(gain) >= 0.005 && h(`span.gain${tone}`, {}, change(gain)),
      ];
    });
  const changes = Object.entries(CHANGES).filter(([key]) => columns.some((column) => column[key].length));
  const head = columns.map((column) =>
    h(
      "th",
      { scope: "col" },
      column.name,
      h("small", {}, column.which),
      column.is_stale && h("span.tag", {}, "changed since solving"),
    ),
  );
  const differs = (key) => columns.some((column) => column[key] !== columns[0][key]);
  const ifItDiffers = (label, key, words) => differs(key) && row(term(label), (column) => words(column[key]));
  const closeness = { ...Object.fromEntries(CLOSENESS), capped: "Capped by a pin" };
  const content = h(
    "table",
    { style: `--columns: ${columns.length}` },
    h("thead", {}, h("tr", {}, h("td"), head)),
    h(
      "tbody",
      {},
      columns.some((column) => column.open_days) && measure(term("Open days"), "open_days", figure, signedFigure, -1),
      measure(term("Profit", profit), "profit", amount, signed, 1),
      measure(term(spend), "spend"),
      columns.some((column) => column.payroll) && measure(term("Payroll"), "payroll"),
      measure(term("Margin"), "margin", amount, signed, 1),
      columns.some((column) => column.charges) && [
        measure(term("Charges"), "charges", amount, signed, -1),
        measure(term("After charges"), "after_charges", amount, signed, 1),
      ],
      measure(term("Use of time"), "time_used", percent, points),
      measure("Projects", "projects"),
      measure("Team", "team"),
      columns.some((column) => column.distance) && measure(term("Average distance"), "distance", figure),
      row(term("Budget"), (column) =>
        h("span.amount", {}, column.budget === null ? "no limit" : amount(column.budget)),
      ),
      ifItDiffers("Pay comes out of profit", "net", (net) => (net ? "Yes" : "No")),
      ifItDiffers("Working together", "closeness", (key) => closeness[key]),
      ifItDiffers(STAFFING.split, "split", (split) => (split ? "Yes" : "No")),
      ["split_cost", "open_rate"].map((key) =>
        ifItDiffers(STAFFING[key], key, (own) => (own === null ? "–" : amount(own))),
      ),
      ifItDiffers(STAFFING.cover_after, "cover_after", (days) => (days === null ? "–" : count(days, "day"))),
      ifItDiffers("Price of distance", "distance_price", (price) => h("span.amount", {}, price)),
      row("Pins and edits", (column) => list(column.terms)),
      columns.some((column) => column.other.length) &&
        row("Other differences in the tables", (column, at) => at > 0 && list(column.other)),
      changes.map(([key, label]) => row(label, (column, at) => at > 0 && list(column[key]))),
    ),
  );
  const alike = areTheSame
    ? " The plans are the same."
    : " The same people have the same tasks, but their dates or figures differ.";
  const stale = columns.some((column) => column.is_stale)
    ? " One that has changed since solving is shown as it was then: solve it again to see it as it is."
    : "";
  const priced = differs("distance_price")
    ? " The price of distance differs, so the scenarios weigh closeness against money differently."
    : "";
  const span = period
    ? ` Use of time counts the staff and those who are hired, from ${dayInWords(period[0])} to ${dayInWords(period[1])}.`
    : "";
  return [
    columns.length > 2 && h("p.quiet.sideways", {}, "Scroll sideways for the others."),
    h("div.scrolls", { tabindex: 0, role: "region", "aria-label": "The scenarios side by side" }, content),
    h("p.quiet", {}, `Each is set against ${columns[0].name}.${changes.length ? "" : alike}${stale}${priced}${span}`),
  ];
}

function points(gain) {
  const number = Math.round(100 * gain);
  return `${signed(number)} ${Math.abs(number) === 1 ? "point" : "points"}`;
}

function list(texts) {
  const items = (some) =>
    h(
      "ul",
      {},
      some.map((text) => h("li", {}, text)),
    );
  const rest = texts.slice(MOST_LISTED);
  return texts.length
    ? [
        items(texts.slice(0, MOST_LISTED)),
        rest.length > 0 && h("details", {}, h("summary", {}, `${amount(rest.length)} more`), items(rest)),
      ]
    : "none";
}
