// Dialogs, which exist only while they are open.
import { button, field, h } from "./dom.js";

export function dialog(title, content, kind = "centred") {
  const id = `title-${document.querySelectorAll("dialog").length}`;
  const opener = document.activeElement;
  const element = h(
    `dialog.${kind}`,
    { "aria-labelledby": id },
    h(
      "div.heading",
      {},
      h("h2", { id }, title),
      button("Close", () => element.close()),
    ),
    h("div.notice", { role: "alert" }),
    content,
  );
  for (const name of ["click", "submit"]) element.addEventListener(name, refuseIfExpired, { capture: true });
  element.addEventListener("close", () => {
    element.remove();
    if (!opener.isConnected) document.getElementById(opener.id)?.focus(); // it was redrawn meanwhile
  });
  element.addEventListener("mousedown", (event) => {
    if (kind === "side" && event.detail < 2 && event.clientX < element.getBoundingClientRect().left) element.close();
  });
  document.body.append(element);
  element.showModal();
  return element;
}

export function closeDialogs() {
  for (const open of document.querySelectorAll("dialog")) open.close();
}

// A dialog shows the workspace as it was when it opened. After another tab's change, its buttons would act on
// something that the planner has not seen. So they stop, and what was typed stays to be read or copied.
export function expireDialogs() {
  const text = "This is from before a change in another tab, so it can no longer be used. Close it, and open it again.";
  for (const open of document.querySelectorAll("dialog:not(.expired)")) {
    open.classList.add("expired");
    open.querySelector(".heading").after(h("p.stale", { role: "status" }, text));
  }
}

function refuseIfExpired(event) {
  if (!event.currentTarget.matches(".expired") || event.target.closest(".heading, .notice > button")) return;
  event.preventDefault();
  event.stopPropagation();
}

// It stays open, with what was typed, until `save` succeeds.
export function form(title, fields, action, save) {
  const submit = h("button.primary", {}, action);
  const onsubmit = async (event) => {
    event.preventDefault();
    submit.disabled = true;
    try {
      await save(Object.fromEntries(new FormData(event.target)));
      element.close();
    } finally {
      submit.disabled = false;
    }
  };
  const element = dialog(title, h("form.fields", { onsubmit }, fields, h("p.actions", {}, submit)));
  const first = element.querySelector("input, select");
  first?.focus();
  first?.select?.();
  return element;
}

export function askName(title, value, action, save) {
  const input = h("input", { name: "name", value, required: true, maxlength: 120, autocomplete: "off" });
  return form(title, field("Name", input), action, ({ name }) => save(name));
}

export function chooseFiles(use, { multiple = true } = {}) {
  const accept = ".csv,.tsv,.txt,.tab,.xlsx,.xlsm,.xls,.ods,.clusterhire";
  const input = h("input", { type: "file", accept, multiple, onchange: () => use([...input.files]) });
  input.click();
}
