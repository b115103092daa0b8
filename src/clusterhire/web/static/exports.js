// Everything that can be downloaded.
import { saveAs } from "./api.js";
import { dialog } from "./dialogs.js";
import { button, field, h } from "./dom.js";
import { ask, session, settled } from "./session.js";

const HIDE_PAY = "hide pay"; // its key in the browser's storage

export async function showExports() {
  await settled();
  const { name, plan, forecast, data, scenario, scenarios } = session.state;
  const title = `${name}, ${scenarios.find((one) => one.id === scenario).name}`;
  const hidePay = h("input", {
    type: "checkbox",
    checked: localStorage.getItem(HIDE_PAY) === "true",
    onchange: () => {
      localStorage.setItem(HIDE_PAY, hidePay.checked);
      disableWhatHasPay();
    },
  });
  const disableWhatHasPay = () => {
    for (const one of [whole, ownData].flatMap((part) => [...part.querySelectorAll("button")]))
      one.disabled = hidePay.checked;
  };
  const row = (label, text, path, file, fileWithoutPay, query = {}) => {
    const download = async () => {
      const isHidden = hidePay.checked; // read once, so that a click during the wait cannot misname the file
      saveAs(await ask(path, { hide_pay: isHidden, ...query }), isHidden ? fileWithoutPay : file);
    };
    return h("li", {}, button(label, download), h("span.quiet", {}, text));
  };
  const planTitle = plan?.is_stale ? `${title}, out of date` : title;
  const toSend = (label, text, extension, usualName = `${planTitle}, with pay`) =>
    row(label, text, `plan.${extension}`, `${usualName}.${extension}`, `${planTitle}, without pay.${extension}`);
  const inLayout = (label, text, layout, file = `${planTitle}, ${layout}.csv`, fileWithoutPay = file) =>
    row(label, text, `plan.${file.split(".").at(-1)}`, file, fileWithoutPay, { layout });
  const ofForecast = (label, extension) => {
    const files = ["with pay", "without pay"].map((pay) => `${title}, forecast, ${pay}.${extension}`);
    return row(label, forecast.is_stale ? "From before your last changes." : "", `forecast.${extension}`, ...files);
  };
  const whole = row("JSON", "For programs. It always has the pay.", "plan.json", `${planTitle}, with pay.json`);
  const ownData = h(
    "ul.downloads",
    {},
    data.size &&
      row("Tables", "This scenario's, edits included, to read again.", "workbook/tables", `${title}, tables.xlsx`),
    data.sheets.length > 0 &&
      row("Your sheets", "In their own layout, with your mends.", "workbook/sheets", `${name}, sheets.xlsx`),
    row("Workspace", "Everything, to open on another computer.", "export", `${name}.clusterhire`),
  );
  disableWhatHasPay();
  dialog("Export", [
    field("Hide pay", hidePay, "Leaves out pay, and all that gives it away: the spend, the margin and the budget."),
    plan && [
      h("h3", {}, "The plan, to send"),
      plan.is_stale && h("p.stale", {}, "This is the plan from before your last changes."),
      h(
        "ul.downloads",
        {},
        toSend("Report", "To read or print.", "html"),
        plan.is_dated &&
          inLayout(
            "Board's page",
            "The first page alone.",
            "board",
            `${planTitle}, board, with pay.html`,
            `${planTitle}, board, without pay.html`,
          ),
        toSend("Workbook", "The same, for a spreadsheet.", "xlsx"),
        plan.is_dated && toSend("Calendar", "An event for each task. It never has the pay.", "ics", planTitle),
        plan.is_dated && toSend("For each person", "A note and a diary each, with no pay.", "zip", planTitle),
        whole,
      ),
      plan.is_dated && [
        h("h3", {}, "Back into your own tool, with no pay"),
        h(
          "ul.downloads",
          {},
          inLayout("Allocations", "A row for each task, with its hours.", "allocations"),
          inLayout("Runn", "The same, in minutes a day.", "runn"),
          inLayout("People by week", "A grid of hours.", "weeks"),
        ),
      ],
    ],
    forecast && [
      h("h3", {}, "The forecast"),
      h("ul.downloads", {}, ofForecast("Forecast report", "html"), ofForecast("Forecast workbook", "xlsx")),
    ],
    h("h3", {}, "Your data, with salaries"),
    ownData,
  ]);
}
