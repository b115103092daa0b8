// Everything that can be downloaded.
import { saveAs } from "./api.js";
import { dialog } from "./dialogs.js";
import { button, field, h } from "./dom.js";
import { ask, session, settled } from "./session.js";

export async function showExports() {
  await settled();
  const { name, plan, data, scenario, scenarios } = session.state;
  const title = `${name}, ${scenarios.find((one) => one.id === scenario).name}`;
  const hidePay = h("input", {
    type: "checkbox",
    onchange: () => {
      for (const one of [whole, ownData].flatMap((part) => [...part.querySelectorAll("button")]))
        one.disabled = hidePay.checked;
    },
  });
  const row = (label, text, path, file) => {
    const download = async () => saveAs(await ask(path, { hide_pay: hidePay.checked }), file);
    return h("li", {}, button(label, download), h("span.quiet", {}, text));
  };
  const whole = row("JSON", "For programs. It always has the pay.", "plan.json", `${title}.json`);
  const ownData = h(
    "ul.downloads",
    {},
    data.size &&
      row("Tables", "This scenario's, edits included, to read again.", "workbook/tables", `${title}, tables.xlsx`),
    data.sheets.length > 0 &&
      row("Your sheets", "In their own layout, with your mends.", "workbook/sheets", `${name}, sheets.xlsx`),
    row("Workspace", "Everything, to open on another computer.", "export", `${name}.clusterhire`),
  );
  dialog("Export", [
    plan && [
      h("h3", {}, "The plan, to send"),
      plan.is_stale && h("p.stale", {}, "This is the plan from before your last changes."),
      field("Hide pay", hidePay, "Leaves out each person's cost and rate, and the cost of each task."),
      h(
        "ul.downloads",
        {},
        row("Report", "To read or print.", "plan.html", `${title}.html`),
        row("Workbook", "The same, for a spreadsheet.", "plan.xlsx", `${title}.xlsx`),
        plan.is_dated && row("Calendar", "An event for each task.", "plan.ics", `${title}.ics`),
        whole,
      ),
    ],
    h("h3", {}, "Your data, with salaries"),
    ownData,
  ]);
}
