// The grid's one text box. It lies over the cursor's cell and keeps the focus, unseen until something is typed.
// So the browser itself takes each key, an input method works from the first, and no redrawing can interrupt either.
import { h } from "./dom.js";
import { menuOn } from "./menu.js";
import { session } from "./session.js";

export class Editor {
  box = h("textarea.cell-editor", { id: "cells", rows: 1, wrap: "off", autocomplete: "off", spellcheck: "false" });
  entry = null; // the cell that is open
  isTypingOver = false; // then the arrows leave the cell, and otherwise they move the caret
  isTouched = false;
  #menu = null;

  constructor() {
    this.box.addEventListener("input", () => {
      this.isTouched = true;
      this.#grow();
    });
    this.box.addEventListener("change", () => (this.isTouched ||= this.entry !== null)); // a choice from its menu
    this.box.addEventListener("mousedown", () => (this.isTypingOver = false));
  }

  // With no `text`, it keeps what has just been typed. `onchoose` follows a choice from the cell's menu.
  open(entry, text, { menu, unit }, onchoose) {
    const { box } = this;
    [this.entry, this.isTypingOver, this.isTouched] = [entry, text === null, text === null];
    if (text !== null) box.value = text;
    box.placeholder = unit ?? "";
    box.classList.add("open");
    box.removeAttribute("aria-activedescendant");
    this.#grow();
    this.#menu = menu && menuOn(box, menu, onchoose);
    this.#menu?.open(text === null ? box.value : "");
    session.isTyping = true;
  }

  // It returns what the box held.
  close() {
    const { box } = this;
    const text = box.value;
    this.#menu?.remove();
    [this.entry, this.#menu, box.value, box.placeholder] = [null, null, "", ""];
    box.classList.remove("open");
    this.#grow();
    session.isTyping = false;
    return text;
  }

  addLineBreak() {
    this.box.setRangeText("\n", this.box.selectionStart, this.box.selectionEnd, "end");
    this.box.dispatchEvent(new Event("input"));
  }

  // `cell` is missing while its row is out of view, and an open box then stays where it is.
  lieOver(cell) {
    const { style, offsetParent: scroller } = this.box;
    if (!scroller || (!cell && this.entry)) return;
    const [outer, inner] = [scroller, cell ?? scroller].map((one) => one.getBoundingClientRect());
    style.top = `${cell ? inner.top - outer.top + scroller.scrollTop : 0}px`;
    style.left = `${cell ? inner.left - outer.left + scroller.scrollLeft : 0}px`;
    style.minWidth = `${cell ? inner.width : 0}px`;
  }

  #grow() {
    const { box } = this;
    box.rows = Math.min(8, box.value.split("\n").length);
    box.style.width = "0";
    if (this.entry && box.scrollWidth > box.clientWidth) box.style.width = `${box.scrollWidth + 12}px`;
  }
}
