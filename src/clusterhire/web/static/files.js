// Adding, replacing and removing the user's files.
import { notify, request } from "./api.js";
import { chooseFiles, dialog, form } from "./dialogs.js";
import { button, h } from "./dom.js";
import { begin, whereItIsKept } from "./home.js";
import { CONFLICT, open, send, session, show } from "./session.js";

let taking = Promise.resolve();

// One drop at a time, since the first may still be making the workspace that the second belongs in.
export function takeFiles(files) {
  const result = taking.then(() => take(files));
  taking = result.catch(() => {});
  return result.finally(() => {}); // a promise of its own, so that a refusal which nobody catches is shown
}

async function take(files) {
  const exported = files.filter((file) => file.name.endsWith(".clusterhire"));
  const tables = files.filter((file) => !exported.includes(file));
  for (const file of exported) await open(await request("PUT", "", { query: { name: file.name }, body: file }));
  if (!tables.length) return;
  if (!session.state) {
    const name =
      tables.length === 1 &&
      tables[0].name
        .replace(/\.\w+$/, "")
        .trim()
        .slice(0, 100);
    await begin("empty", name || undefined);
  }
  await addFiles(tables);
  show("data");
}

export function addFiles(files, replaces) {
  return send(async (id, { scenario, revision }) => {
    const refused = [];
    for (const file of files) {
      const query = { name: file.name, revision, replaces };
      revision = await request("PUT", `/${id}/files`, { query, body: file }).catch((error) => {
        if (error.status === CONFLICT) throw error;
        refused.push(error.message);
        return revision;
      });
    }
    notify(refused.join("\n"));
    session.epoch += 1;
    return request("GET", `/${id}`, { query: { scenario } });
  });
}

// As `step`, for a change after which a row's number may stand for another row.
export function stepThatMovesRows(change) {
  return send(async (id, query) => {
    const state = await request("PATCH", `/${id}`, { query, body: { change } });
    session.epoch += 1;
    return state;
  });
}

// With no edits to lose there is nothing to ask, since Undo brings the file back.
function remove(name) {
  const mends = session.state.data.mends[name];
  const removeIt = () => stepThatMovesRows({ kind: "remove file", name });
  if (!mends.length) return removeIt();
  const words = [
    h("p", {}, "These edits go with it:"),
    h(
      "ul.mends",
      {},
      mends.map((text) => h("li", {}, text)),
    ),
    h("p.quiet", {}, "To keep them for a newer version, use Replace. Edits to a scenario's own tables are kept."),
  ];
  return form(`Remove ${name}?`, words, "Remove it and its edits", removeIt);
}

export function showFiles() {
  const then = (act) => (argument) => {
    element.close();
    return act(argument);
  };
  const row = (name) =>
    h(
      "li",
      {},
      h("span", {}, name),
      button(
        "Replace",
        () =>
          chooseFiles(
            then((files) => addFiles(files, name)),
            { multiple: false },
          ),
        { "aria-label": `Replace ${name}` },
      ),
      button(
        "Remove",
        then(() => remove(name)),
        { "aria-label": `Remove ${name}` },
      ),
    );
  const element = dialog("Files", [
    h("ul.rows", {}, session.state.data.files.map(row)),
    h(
      "p",
      {},
      "You can also drop files anywhere on the page. A newer version of a file takes its place, and your edits are made again on top of it.",
    ),
    h(
      "p.actions",
      {},
      button("Add files", () => chooseFiles(then(takeFiles)), { class: "primary" }),
    ),
    whereItIsKept(session.state.place),
  ]);
}
