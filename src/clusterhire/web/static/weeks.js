// The weekly round: agreeing on a plan, rolling it forward, and what has changed since the agreed one.
import { dialog, form } from "./dialogs.js";
import { button, field, h, redraw, working } from "./dom.js";
import { addFiles } from "./files.js";
import { dayInWords, today } from "./format.js";
import { ask, session, show, step } from "./session.js";
import { solve } from "./terms.js";

export function weeklyRound({ agreed, plan, terms, running }) {
  if (!plan?.is_dated) return null;
  if (agreed.questions.length) return agreed.questions.map(question);
  const isReady = !plan.is_stale && !running;
  const agree = () => step({ kind: "agree", plan: plan.id });
  return h(
    "p.weekly",
    {},
    h(
      "span",
      {},
      h("strong", {}, standing(agreed)),
      terms.as_of && ` Days before ${dayInWords(terms.as_of)} are history.`,
    ),
    agreed.plans.length > Number(agreed.is_shown) &&
      agreed.can_follow &&
      button("Who is affected", () => showNews(plan), { id: "news", disabled: !isReady }),
    !agreed.is_shown && agreed.can_follow && button("Agree to this plan", agree, { id: "agree", disabled: !isReady }),
    agreed.day ? button("Roll forward…", rollForward, { id: "roll" }) : button("Plan from a day…", planFrom),
  );
}

function standing({ day, is_shown: isShown }) {
  if (!day) return "No plan is agreed yet.";
  return isShown ? "This is the agreed plan." : "This is not the agreed plan.";
}

function question({ name, answers }) {
  const answerWith = (answer) => step({ kind: "answer renaming", answer }).then(replanIfSettled);
  return h(
    "p.stale",
    {},
    h("span", {}, `${name} has work in the agreed plan, but is not in the tables.`),
    answers.map(({ label, answer }) => button(label, () => answerWith(answer))),
  );
}

function replanIfSettled() {
  const { agreed, data } = session.state;
  if (!data.size) return show("data");
  return agreed.questions.length ? null : solve(null, "fewest");
}

function planFrom() {
  const { terms, data } = session.state;
  const day = h("input", {
    name: "day",
    type: "date",
    required: true,
    value: terms.as_of ?? data.options.first_day ?? today(),
  });
  const hint = "For a first plan, when work is already running. No day before it is planned or paid for.";
  form("Plan from a day", field("Plan from", day, hint), "Solve", () =>
    solve({ kind: "roll forward", day: day.value }),
  );
}

function rollForward() {
  const { agreed, data } = session.state;
  const first = agreed.as_of ?? "";
  const day = h("input", {
    name: "day",
    type: "date",
    required: true,
    min: first,
    value: today() < first ? first : today(),
  });
  const files = h("input", { type: "file", multiple: true, accept: ".csv,.tsv,.txt,.tab,.xlsx,.xlsm,.xls,.ods" });
  const fields = [
    field("Plan from", day, "The days before it stay as the agreed plan has them."),
    field("This week's files", files, "Each takes the place of the one with its name. With none, the tables stay."),
  ];
  form("Roll forward", fields, "Replan", async () => {
    const isTheOnlyFile = files.files.length === 1 && data.files.length === 1;
    if (files.files.length) await addFiles([...files.files], isTheOnlyFile ? data.files[0] : undefined);
    await step({ kind: "roll forward", day: day.value });
    await replanIfSettled();
  });
}

// The server's template makes the lists, and escapes all text.
async function showNews(plan) {
  const content = h("div.news", {}, working("Comparing…"));
  dialog("Since the plan that was agreed before", content, "side");
  content.innerHTML = await ask("news", { plan: plan.id }).finally(() => redraw(content));
}
