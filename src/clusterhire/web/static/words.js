// The page's own terms, in plain words.
import { dialog } from "./dialogs.js";
import { h } from "./dom.js";

const WORDS = {
  Profit: "What the chosen projects earn, as your tables give it. A project earns only if all of it is staffed.",
  Spend: "Pay for the tasks in the plan, and any one-off cost of each person hired.",
  "Outside spend": "Pay for contractors and new hires, and open seats at their price. The staff are no part of it.",
  Payroll: "The staff's pay, from the first day on which any project could run to the last. No plan changes it.",
  Margin: "What the projects earn, less the spend and any payroll.",
  "Open seat": "A place in a role that nobody has. Signed work keeps one where nobody can fill it.",
  "Open days": "The days of work in open seats. Unless they have a price, a plan has as few as it can.",
  Part: "A task that is some weeks of a role, or half of its load.",
  "Roles may be shared and handed over":
    "A role may then be done in halves, or change hands between weeks, unless its row says no. Without this, only roles that say yes or have incumbents may.",
  "A split is charged": "What each extra task in a role takes off a plan's value. More makes splits rarer.",
  "Cover any absence of more than": "In working days in a row. Someone else then does the role while they are away.",
  "A day of an open seat costs":
    "What you pay to buy a day in. Any seat may then stay open where that is cheaper, in a bid too. With no price, a plan closes every day that it can, whatever that costs.",
  Charges:
    "What the rules and the delay costs charge a plan. They are not spend. A reward counts as a negative charge.",
  "After charges": "The margin less the charges.",
  "Profit after charges": "The profit less the charges, with nothing taken off for spend.",
  Value:
    "What Solve makes as high as it can: the profit, less the spend if pay comes out of profit, less the charges, less the price of distance times the communication cost. It ranks plans that have the same price of distance, and is not money that you keep.",
  "Price of distance":
    "What a plan gives up for one unit less of communication cost. It is set by the tables, the budget and “Working together”. Pins on people, projects, starts and tasks never change it.",
  Budget: "The most that a plan may spend.",
  "Pay comes out of profit": "Tick it if your projects' amounts are revenue. No project is then taken at a loss.",
  "Working together": "How much profit a plan may give up for people who have worked together, or share colleagues.",
  Closeness: "How well a team knows each other: who has worked with whom, and who shares colleagues.",
  "Average distance":
    "How far apart two teammates typically are. People who have worked together are about 1 apart, and 2 through a shared colleague.",
  "Communication cost":
    "The distances between all pairs of teammates, added up. It is lower for a closer team, and for a smaller one.",
  "Use of time":
    "Over dates, the share of the staff's and the hires' working time that tasks and bookings take. Without dates, the share of their capacity.",
  Load: "The share of someone's working time that is taken.",
  Capacity: "How many tasks a person can have at once.",
  Task: "One person in one role of one project.",
  Booking: "Time that is already taken by work outside this plan.",
  "Stand-in": "Someone who could take over a person's work with no project lost.",
  Pin: "A choice of yours that every plan of this scenario must keep. Click a pin to remove it.",
  Rule: "A row of the table of rules, about two projects, or about a person and a project.",
  Tag: "A column and a value, such as client=Acme. In a rule or in leave, it stands for all who have that value.",
  Scenario: "A what-if, with its own budget, pins and edits. All scenarios share your files.",
  "Best plan": "The best balance of profit and working together that was found, however much it changes.",
  "Fewest changes": "A plan that stays near the last one, and gives up some profit for that.",
  Proved: "Shown by calculation to hold for every possible plan, and not only for those that were tried.",
};
const KEYS = {
  Anywhere:
    "Ctrl+Z undoes the last step, in whichever scenario it was taken. Ctrl+Y redoes it. On a Mac, use ⌘Z and ⇧⌘Z.",
  "In the timeline":
    "Up and Down go from row to row. On a project's bar, Left and Right move it by a week, Enter pins it there, and Escape puts it back. Enter on a task or an open seat offers others who could do it.",
  "In a table":
    "The arrows move, and with Shift they select. Type to replace a cell, and then Enter, Tab or an arrow saves it. F2 or Enter opens it, Alt+Enter adds a line, and Escape cancels. Delete clears. Copy, cut and paste work as in a spreadsheet. In a menu, type to narrow it, go Down to a choice, and press Enter.",
};

export const meaning = (word) => WORDS[word];
export const term = (word, label = word) => h("span.term", { title: WORDS[word] }, label);

export function withTerms(sentence) {
  const capital = (word) => word[0].toUpperCase() + word.slice(1);
  const parts = sentence.split(/\b([Cc]ommunication cost|[Pp]roved|[Ss]tand-in|[Cc]loseness|[Pp]rice of distance)\b/);
  return parts.map((part, at) => (at % 2 ? term(capital(part), part) : part));
}

export function explainHeaders(container) {
  for (const header of container.querySelectorAll("thead th")) {
    const word = header.textContent.split(",")[0]; // a comma brings in a qualifier
    if (Object.hasOwn(WORDS, word)) header.replaceChildren(term(word, header.textContent));
  }
}

export function showWords() {
  const list = (entries) =>
    h(
      "dl.basis",
      {},
      Object.entries(entries).map(([word, text]) => [h("dt", {}, word), h("dd", {}, text)]),
    );
  dialog("Words and keys", [list(WORDS), h("h3", {}, "Keys"), list(KEYS)], "side");
}
