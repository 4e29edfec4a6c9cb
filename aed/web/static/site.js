// Comforts only: every page works without this file. Text is always set as text, never as markup.
"use strict";

const all = (selector, within = document) => [...within.querySelectorAll(selector)];

function showPoints(figure) {
  const REACH_PX = 14;
  const frame = figure.querySelector(".frame > svg");
  const points = all(".points a", figure).map((link) => {
    const title = link.querySelector("title"), marker = link.querySelector("use");
    link.setAttribute("aria-label", title.textContent);
    title.remove();
    const [x, y] = ["x", "y"].map((name) => parseFloat(marker.getAttribute(name)) / 100);
    return { link, x, y };
  });
  const tip = Object.assign(document.createElement("div"), { className: "tip", hidden: true });
  tip.setAttribute("role", "tooltip");
  figure.append(tip);
  let shown = null, shownBeforeTouch = null, isTouch = false;

  function show(point) {
    shown?.link.classList.remove("pointed");
    shown = point;
    tip.hidden = !point;
    frame.classList.toggle("at-link", Boolean(point?.link.hasAttribute("href")));
    if (!point) return;
    point.link.classList.add("pointed");
    tip.textContent = point.link.getAttribute("aria-label");
    const box = frame.getBoundingClientRect(), outer = figure.getBoundingClientRect();
    const x = box.left - outer.left + point.x * box.width;
    const y = box.top - outer.top + point.y * box.height;
    const left = Math.min(x - tip.offsetWidth / 2, outer.width - tip.offsetWidth);
    tip.style.left = `${Math.max(left, 0)}px`;
    tip.style.top = `${y > tip.offsetHeight + 14 ? y - tip.offsetHeight - 14 : y + 14}px`;
  }

  function nearest(event) {
    const box = frame.getBoundingClientRect();
    let best = null, least = REACH_PX;
    for (const point of points) {
      const distance = Math.hypot(
        box.left + point.x * box.width - event.clientX,
        box.top + point.y * box.height - event.clientY,
      );
      if (distance < least) [best, least] = [point, distance];
    }
    return best;
  }

  frame.addEventListener("pointerdown", (event) => {
    isTouch = event.pointerType === "touch";
    shownBeforeTouch = shown;
  });
  frame.addEventListener("pointermove", (event) => {
    if (event.pointerType !== "touch") show(nearest(event));
  });
  frame.addEventListener("pointerleave", (event) => {
    if (event.pointerType !== "touch") show(null);
  });
  // A click goes to the point that is shown, though another may lie over it. A first tap only shows.
  frame.addEventListener("click", (event) => {
    if (!event.detail || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    const point = nearest(event), address = point?.link.getAttribute("href");
    show(point);
    if (address && (!isTouch || point === shownBeforeTouch)) location.assign(address);
  });
  const focused = () => points.findIndex((point) => point.link === document.activeElement);
  figure.addEventListener("focusin", () => show(points[focused()] ?? null));
  figure.addEventListener("focusout", () => show(null));
  figure.addEventListener("keydown", (event) => {
    const steps = {
      ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1,
      PageDown: 20, PageUp: -20, End: points.length, Home: -points.length,
    };
    const from = focused();
    if (event.key === "Escape") show(null);
    if (from < 0 || !(event.key in steps) || event.altKey) return;
    event.preventDefault();
    const next = points[Math.min(Math.max(from + steps[event.key], 0), points.length - 1)];
    points[from].link.tabIndex = -1;
    next.link.tabIndex = 0;
    next.link.focus({ preventScroll: true });
  });
}

function completeTerms(field) {
  const list = Object.assign(document.createElement("ul"), {
    className: "choices", id: `${field.id}-choices`, hidden: true, tabIndex: -1,
  });
  list.setAttribute("role", "listbox");
  list.setAttribute("aria-label", "Terms of the thesaurus");
  field.after(list);
  field.setAttribute("aria-autocomplete", "list");
  field.setAttribute("aria-controls", list.id);
  let terms = [], active = -1, asking = 0;

  function line() {
    const at = field.selectionStart, end = field.value.indexOf("\n", at);
    return [field.value.slice(0, at).lastIndexOf("\n") + 1, end < 0 ? field.value.length : end];
  }

  function activate(number) {
    active = number;
    [...list.children].forEach((item, n) => item.setAttribute("aria-selected", n === active));
    field.setAttribute("aria-activedescendant", list.children[active]?.id ?? "");
    list.children[active]?.scrollIntoView({ block: "nearest" });
  }

  function offer(found) {
    asking += 1;
    terms = found;
    list.replaceChildren(...found.map(({ term, use }, n) => {
      const item = Object.assign(document.createElement("li"), { id: `${list.id}-${n}` });
      item.textContent = use ? `${term}: use ${use}` : term;
      item.setAttribute("role", "option");
      item.addEventListener("mousedown", (event) => (event.preventDefault(), take(n)));
      return item;
    }));
    list.hidden = !found.length;
    list.style.top = `${field.offsetTop + field.offsetHeight}px`;
    activate(-1);
  }

  function take(number) {
    const [start, end] = line(), { term, use } = terms[number];
    const isList = field.tagName === "TEXTAREA";
    field.setRangeText((use ?? term) + (isList && end === field.value.length ? "\n" : ""), start, end, "end");
    offer([]);
    if (!isList) field.form.requestSubmit();
  }

  field.addEventListener("input", async () => {
    const typed = field.value.slice(...line()).trim(), own = ++asking;
    if (typed.length < 2) return offer([]);
    activate(-1);
    const answer = await fetch(`${field.dataset.terms}?limit=12&q=${encodeURIComponent(typed)}`);
    const found = answer.ok ? await answer.json() : [];
    if (own === asking) offer(found);
  });
  field.addEventListener("blur", () => offer([]));
  field.addEventListener("click", () => offer([]));
  field.addEventListener("keydown", (event) => {
    if (list.hidden) return;
    if (event.key === "ArrowDown") activate((active + 1) % terms.length);
    else if (event.key === "ArrowUp") activate((Math.max(active, 0) + terms.length - 1) % terms.length);
    else if (event.key === "Enter" && active >= 0) take(active);
    else if (event.key === "Escape") offer([]);
    else return;
    event.preventDefault();
  });
}

function fitCalculator(form) {
  const { system, property } = form.elements;
  const kinds = { molality: "solution", mole_fraction: "melt", salinity: "seawater" };

  // What an address has filled in stays in sight, so that the form never differs from the answer.
  function fit(event) {
    const { kind, properties } = system.selectedOptions[0]?.dataset ?? {};
    for (const option of property.options) {
      const isHeld = !properties || properties.split(" ").includes(option.value);
      option.disabled = !isHeld && Boolean(event || !option.selected);
    }
    if (property.selectedOptions[0]?.disabled) {
      property.value = [...property.options].find((option) => !option.disabled).value;
    }
    for (const [name, own] of Object.entries(kinds)) {
      const field = form.querySelector(`[data-field=${name}]`);
      const isWanted = !kind || (kind === own && property.value !== "solubility");
      field.hidden = !isWanted && Boolean(event || !form.elements[name].value);
      for (const control of all("input, select", field)) control.disabled = field.hidden;
    }
  }
  fit();
  system.addEventListener("change", fit);
  property.addEventListener("change", fit);
  form.addEventListener("input", () => document.querySelector(".answer")?.classList.add("outdated"));
}

all(".plot").forEach(showPoints);
all("[data-terms]").forEach(completeTerms);
all("#calculator").forEach(fitCalculator);

for (const button of all(".fold")) {
  button.addEventListener("click", () => {
    button.setAttribute("aria-expanded", button.getAttribute("aria-expanded") === "false");
  });
}

for (const field of all("[data-most-mib]")) {
  field.addEventListener("change", () => {
    const most = field.dataset.mostMib, isLarge = field.files[0]?.size > most * 2 ** 20;
    field.setCustomValidity(isLarge ? `This file is over ${most} MiB. Split it, or use aed import.` : "");
    field.reportValidity();
  });
}

// Empty fields stay out of the address that people share.
for (const form of all("form:not([method])")) {
  form.addEventListener("formdata", ({ formData }) => {
    for (const [name, value] of [...formData]) {
      if (!value || (name.endsWith("_unit") && !formData.get(name.slice(0, -5)))) formData.delete(name);
    }
  });
}

for (const part of all(".scroll")) {
  const cue = Object.assign(document.createElement("p"), { className: "hint screen", hidden: true });
  cue.textContent = "Scroll sideways for more columns →";
  part.before(cue);
  new ResizeObserver(() => (cue.hidden = part.scrollWidth <= part.clientWidth + 1)).observe(part);
}

const narrow = matchMedia("(max-width: 52rem)");
const fold = () => all("[data-closed-when-narrow]").forEach((part) => (part.open = !narrow.matches));
narrow.addEventListener("change", fold);
fold();
document.querySelector("[data-focus]")?.focus();
