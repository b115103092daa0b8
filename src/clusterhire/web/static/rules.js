// Rules: the menus of their table, and their part of a panel. The server says which rules there are.
import { form } from "./dialogs.js";
import { button, field, h, redraw, select } from "./dom.js";
import { amount } from "./format.js";
import { menuOn } from "./menu.js";
import { ask, session, showInData } from "./session.js";

const NOUNS = { expert: "Person", project: "Project" };
export const CHOICES_OF_CELLS = {
  kind: {
    staff: "On the payroll already",
    contractor: "Paid for each day worked",
    candidate: "A vacancy, paid for every day if hired",
  },
  status: { signed: "Every plan takes it", bid: "Taken only if it pays" },
  split: { yes: "It may be shared or handed over", no: "One person does each seat throughout" },
};

const kinds = () => session.state.data.rule_kinds;
const kindCalled = (word) => kinds().find((kind) => kind.word === word.trim().toLowerCase());
const unitOf = (kind) => (kind.amount_is_money ? `money ${kind.amount_is}` : kind.amount_is);
const namesAndTags = (of) => (text) => ask("menu", { of, text }, { quietly: true });
const people = (text) => ask("menu", { of: "expert", text, tags: false }, { quietly: true });
const among = (notes) => (text) => {
  const found = Object.entries(notes).filter(([word]) => word.includes(text.trim().toLowerCase()));
  return { entries: found.map(([value, note]) => ({ value, note })), more: 0 };
};
const ruleWords = (text) => among(Object.fromEntries(kinds().map(({ word, meaning }) => [word, meaning])))(text);

// What helps to fill a cell: a `menu`, a `unit` and a `hint`. `cells` are those of its row, by field.
export function helpFor(table, name, cells) {
  if (table === "leave" && name === "person") return { menu: namesAndTags("expert") };
  if (table === "roles" && name === "person") return { menu: people };
  if (table !== "rules")
    return Object.hasOwn(CHOICES_OF_CELLS, name ?? "") ? { menu: among(CHOICES_OF_CELLS[name]) } : {};
  const kind = kindCalled(cells.rule);
  const takes = kind?.amount_is ? `The amount is in ${unitOf(kind)}.` : "It takes no amount.";
  return {
    subject: { menu: namesAndTags(kind?.subject_kind ?? ["expert", "project"]) },
    rule: { menu: ruleWords, hint: kind?.meaning },
    object: { menu: namesAndTags("project") },
    amount: {
      unit: cells.amount === "1" ? kind?.amount_is.replace(/s$/, "") : kind?.amount_is,
      hint: kind && `${kind.meaning} ${takes}`,
    },
  }[name];
}

// `replan(change)` saves a change, and solves again.
export function rulesSection(kind, name, replan) {
  const content = h("div");
  const add = button("Add a rule", () => ruleForm(kind, name, replan));
  const row = ({ row: at, text }) =>
    h(
      "li",
      {},
      button(text, () => showInData({ table: "rules", row: at, column: 1 }), { class: "name" }),
      button("Remove", () => replan({ kind: "delete rows", table: "rules", rows: [at] }), {
        "aria-label": `Remove the rule: ${text}`,
      }),
    );
  const list = ({ rules, more }) => [
    rules.length ? h("ul.rows", {}, rules.map(row)) : h("p.quiet", {}, `No rule covers ${name}.`),
    more > 0 &&
      h(
        "p",
        {},
        button(`${amount(more)} more, in the table of rules`, () => showInData({ table: "rules" }), { class: "name" }),
      ),
  ];
  ask("rules", { kind, name }).then(
    (answer) => redraw(content, list(answer)),
    (error) => redraw(content, h("p.quiet", {}, error.message)),
  );
  return h("section.rules", {}, h("div.toolbar", {}, h("h3", {}, "Rules"), add), content);
}

// The panel's person or project stands on the side that the rule has for it. The other side is left to choose.
function ruleForm(kind, name, replan) {
  const offered = kinds().filter((one) => kind === "project" || one.subject_kind === kind);
  const rule = select(
    offered.map(({ word }) => [word, word]),
    "",
    { name: "rule", onchange: adapt },
  );
  const [subject, object, size] = ["subject", "object", "amount"].map((key) =>
    h("input", { name: key, autocomplete: "off", required: key !== "amount" }),
  );
  const fields = [
    field("Rule", rule, " "),
    field("Subject", subject, " "),
    field("Object", object, "A project, or a tag such as client=Acme."),
    field("Amount", size),
  ];
  const chosen = () => kindCalled(rule.value);
  menuOn(subject, (text) => namesAndTags(chosen().subject_kind)(text));
  menuOn(object, namesAndTags("project"));
  let side;

  function adapt() {
    const { meaning, subject_kind: subjectKind, amount_is: unit } = chosen();
    if (side !== (side = subjectKind === kind ? subject : object)) {
      subject.value = object.value = "";
      side.value = name;
    }
    fields[0].querySelector("small").textContent = meaning;
    fields[1].querySelector("small").textContent = `A ${NOUNS[subjectKind].toLowerCase()}, or a tag.`;
    fields[3].querySelector("span").textContent = `Amount, in ${unitOf(chosen())}`;
    fields[3].hidden = size.disabled = !unit;
  }
  adapt();
  form(`A rule for ${name}`, fields, "Add and solve", (typed) => replan({ kind: "add rule", ...typed }));
}
