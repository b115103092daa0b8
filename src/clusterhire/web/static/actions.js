// What each control does.
import { get, post, request } from "./api.js";
import { show } from "./view.js";

const dialog = document.getElementById("dialog");
const answer = document.getElementById("answer");
let questions = 0;

export async function upload(files) {
  for (const file of files) {
    await request(`files?${new URLSearchParams({ name: file.name })}`, { method: "PUT", body: file });
  }
  show(await post("read"));
}

export async function submit(form, button) {
  const fields = new FormData(form);
  if (form.id === "terms") {
    show(await post(`jobs/${button.value}`, { budget: fields.get("budget"), net: fields.has("net") }));
  } else if (form.id === "ask") {
    await explain({ expert: fields.get("expert") });
  } else {
    const choices = fields.getAll("column").filter(Boolean);
    const columns = Object.fromEntries(choices.map((choice) => choice.split(/=(.*)/s)));
    show(await post("read", { columns, default_cost: fields.get("default_cost") }));
  }
}

export async function press(button) {
  const { post: path, pin, unpin, name, expert, project, download } = button.dataset;
  if (path) show(await post(path));
  else if (button.id === "stop") await post("stop");
  else if (expert) await explain({ expert });
  else if (project) await explain({ project });
  else if (download) await save(download);
  else if (pin || unpin) {
    dialog.close();
    show(await post("pin", { kind: pin ?? unpin, name, on: Boolean(pin) }));
  }
}

export async function follow(link, target) {
  const [kind, number] = target.slice(1).split("-");
  if (kind === "expert") {
    await press(document.querySelector(`#expert-${number} [data-expert]`));
  } else {
    show(await post(`take/${link.closest("[data-series]").dataset.series}/${number}`));
    scrollTo({ top: 0, behavior: "smooth" });
  }
}

export async function type(input) {
  if (input.type === "search") {
    for (const row of input.closest("section").querySelectorAll("tbody tr")) {
      row.hidden = !row.textContent.toLowerCase().includes(input.value.toLowerCase());
    }
  } else if (input.id === "someone") {
    const names = await get("people", { text: input.value });
    document.getElementById("people").replaceChildren(...names.map((name) => new Option(name)));
  }
}

async function explain(question) {
  const asked = ++questions;
  answer.textContent = "Working it out…";
  dialog.showModal();
  try {
    const { html } = await get("explanation", question);
    if (asked === questions) answer.innerHTML = html;
  } catch (error) {
    dialog.close();
    throw error;
  }
}

async function save(name) {
  const href = URL.createObjectURL(await (await request(name)).blob());
  Object.assign(document.createElement("a"), { href, download: name }).click();
  URL.revokeObjectURL(href);
}
