// The first view: ways to begin, and the saved workspaces.
import { request } from "./api.js";
import { chooseFiles, form } from "./dialogs.js";
import { button, h, redraw } from "./dom.js";
import { takeFiles } from "./files.js";
import { open, session } from "./session.js";

let isBeginning = false;

export async function begin(kind, name) {
  if (isBeginning) return;
  isBeginning = true;
  try {
    await open(await request("POST", "", { body: { kind, name } }));
  } finally {
    isBeginning = false;
  }
}

export function confirmDeletion({ id, name, revision }) {
  const warning = h(
    "p",
    {},
    `“${name}” and all its scenarios will be erased. This cannot be undone. Your own files stay.`,
  );
  form("Delete this workspace?", warning, "Delete", async () => {
    await request("DELETE", `/${id}`, { query: { revision } });
    await open(null);
  });
}

export function whereItIsKept(place) {
  return h(
    "p.quiet.place",
    {},
    "Your work, salaries included, is saved as you go in ",
    h("code", {}, place),
    ". Only your account on this computer can read it, and nothing is sent elsewhere.",
  );
}

export async function drawHome(page) {
  const { workspaces, place } = await request("GET", "");
  if (session.state) return;
  const drop = [
    h("strong", {}, "Drop your files here"),
    h("span.quiet", {}, "or choose them: xlsx, xls, ods, CSV, or an exported workspace"),
  ];
  const start = h(
    "div.start",
    {},
    h("h1", {}, "Whom to hire, which projects to take, and who does what"),
    h(
      "p.lead",
      {},
      "Bring the spreadsheets that you already keep: people with their rates and skills, projects with their dates and amounts.",
    ),
    button(drop, () => chooseFiles(takeFiles), { class: "drop" }),
    h(
      "p.actions",
      {},
      button("Open the demo", () => begin("demo"), { class: "primary" }),
      button("Demo without dates", () => begin("demo without dates")),
      button("Start from empty tables", () => begin("empty")),
    ),
    workspaces.length > 0 && h("section", {}, h("h2", {}, "Your workspaces"), h("ul.rows", {}, workspaces.map(listed))),
    whereItIsKept(place),
  );
  redraw(page, start);
}

function listed(workspace) {
  const saved = new Date(workspace.saved).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
  return h(
    "li",
    {},
    button(workspace.name, () => open(workspace.id), { class: "name" }),
    h("span.quiet", {}, saved),
    button("Delete", () => confirmDeletion(workspace), { "aria-label": `Delete ${workspace.name}` }),
  );
}
