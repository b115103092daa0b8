// The bar along the top: the workspace, its scenarios, and whether all is saved.
import { askName } from "./dialogs.js";
import { button, h, redraw } from "./dom.js";
import { showExports } from "./exports.js";
import { confirmDeletion, whereItIsKept } from "./home.js";
import { open, redo, session, step, undo } from "./session.js";
import { showWords } from "./words.js";

const top = document.getElementById("top");
const saved = h("span.quiet", { id: "saved", role: "status" });
let drawn;

export function drawTop() {
  const { state } = session;
  const isSaving = session.pending || session.unsaved.size || session.isTyping;
  saved.textContent = isSaving
    ? "Saving…"
    : state?.refusals || session.hasUnsavedCells()
      ? "Last change not saved"
      : "Saved";
  const content = JSON.stringify(
    state && [state.id, state.name, state.scenarios, state.scenario, state.agreed.scenario, state.undo, state.redo],
  );
  if (content === drawn) return;
  drawn = content;
  document.title = state ? `${state.name} · clusterhire` : "clusterhire";
  const icon = h("img", { src: "/static/icon.svg", alt: "", width: 22, height: 22 });
  const brand = button([icon, "clusterhire"], () => open(null), { class: "brand", title: "All workspaces" });
  redraw(top, brand, state && controls(state));
}

function controls(state) {
  const current = state.scenarios.find((one) => one.id === state.scenario);
  const tab = (one) =>
    button(one.name, () => (one === current ? manageScenario(one) : open(state.id, one.id, session.view)), {
      id: `scenario-${one.id}`,
      class: one.id === state.agreed.scenario && "agreed",
      "aria-description": one.id === state.agreed.scenario && "The agreed plan came from this scenario",
      "aria-current": one === current && "true",
      title: one === current && "Rename or delete this scenario",
    });
  return [
    button(state.name, manageWorkspace, { id: "workspace", class: "plain", title: "Rename or delete this workspace" }),
    h(
      "nav.scenarios",
      { "aria-label": "Scenarios" },
      state.scenarios.map(tab),
      button("Copy scenario", copyScenario, { class: "plain" }),
    ),
    h(
      "div.actions",
      {},
      saved,
      h("span.quiet", { id: "last-step", title: state.undo }, state.undo && `Last: ${state.undo}`),
      swapButton("Undo", undo, state.undo),
      swapButton("Redo", redo, state.redo),
      button("Export", showExports, { id: "export" }),
      button("Help", showWords, { id: "help" }),
    ),
  ];
}

function swapButton(word, action, label) {
  const title = label && `${word}: ${label}`;
  return button(word, action, { id: word.toLowerCase(), disabled: !label, title, "data-repeats": true });
}

function copyScenario() {
  const name = `Scenario ${session.state.scenarios.length + 1}`;
  askName("Copy this scenario", name, "Copy", (typed) => step({ kind: "copy scenario", name: typed }));
}

function manageScenario({ name }) {
  const element = askName("This scenario", name, "Rename", (typed) => step({ kind: "rename scenario", name: typed }));
  const remove = () => step({ kind: "delete scenario" }).then(() => element.close());
  if (session.state.scenarios.length > 1) element.querySelector(".actions").append(button("Delete scenario", remove));
}

function manageWorkspace() {
  const { name, place } = session.state;
  const element = askName("This workspace", name, "Rename", (typed) => step({ kind: "rename workspace", name: typed }));
  const remove = () => {
    element.close();
    confirmDeletion(session.state);
  };
  element.querySelector(".actions").append(button("Delete workspace", remove));
  element.append(whereItIsKept(place));
}
