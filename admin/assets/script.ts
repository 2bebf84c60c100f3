/** Every page works without this. It saves round trips: in search boxes, and in ticking rows. */
export const SCRIPT = `
const all = (selector, root = document) => [...root.querySelectorAll(selector)];

function make(tag, attributes, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

function enhancePicker(picker, index) {
  const { lookup, name, label } = picker.dataset;
  const select = picker.querySelector("select");
  const chosen = picker.querySelector(".chosen");
  const list = make("ul", { role: "listbox", id: "matches-" + index, "aria-label": label, tabindex: -1 });
  const note = make("p", { class: "muted", role: "status" });
  const popup = make("div", { class: "matches", hidden: "" }, list, note);
  const input = make("input", {
    role: "combobox", autocomplete: "off", "aria-autocomplete": "list", "aria-expanded": false,
    "aria-controls": list.id, placeholder: select?.options[0].text === "All" ? "All" : "Search",
  });
  const title = () => select?.value ? select.selectedOptions[0].text : "";
  const fixed = all("option[value='~null']", picker).map(({ value, text }) => ({ value, title: text }));
  let options = [], active = -1, latest = 0, timer;

  all(".finder, .help", picker).forEach((element) => element.remove());
  if (select) {
    for (const key of ["id", "required", "aria-invalid", "aria-describedby"]) {
      if (select.hasAttribute(key)) input.setAttribute(key, select.getAttribute(key));
      select.removeAttribute(key);
    }
    select.hidden = true;
  } else {
    all("input:not(:checked)", chosen).forEach((box) => box.parentNode.remove());
    input.setAttribute("aria-label", label);
  }
  input.value = title();
  picker.append(input, popup);

  function show(isOpen) {
    popup.hidden = !isOpen;
    input.setAttribute("aria-expanded", isOpen && options.length > 0);
    if (isOpen) return;
    clearTimeout(timer);
    latest++;
    activate(-1);
  }
  function activate(place) {
    active = place;
    [...list.children].forEach((item, at) => item.setAttribute("aria-selected", at === place));
    const item = list.children[place];
    item?.scrollIntoView({ block: "nearest" });
    if (item) input.setAttribute("aria-activedescendant", item.id);
    else input.removeAttribute("aria-activedescendant");
  }
  async function search(text) {
    const turn = ++latest;
    const found = await fetch(lookup + "&q=" + encodeURIComponent(text))
      .then((response) => response.json()).catch(() => undefined);
    if (turn !== latest) return;
    options = [...text ? [] : fixed, ...found?.options ?? []];
    list.replaceChildren(...options.map(({ title }, at) =>
      make("li", { role: "option", id: list.id + "-" + at }, title)));
    list.hidden = options.length === 0;
    note.textContent = !found ? "The search failed. You may have been logged out."
      : found.hasMore ? "Type to find others." : list.hidden ? "Nothing matches." : "";
    show(true);
    activate(text && options.length ? 0 : -1);
  }
  function choose({ value, title: text }) {
    if (select) {
      if (![...select.options].some((option) => option.value === value)) select.add(new Option(text, value));
      select.value = value;
      picker.parentNode.querySelector(".open")?.remove();
    } else {
      const box = all("input", chosen).find((each) => each.value === value);
      if (box) box.checked = true;
      else chosen.append(make("label", { class: "choice" }, make("input", { type: "checkbox", name, value, checked: "" }), text));
    }
    input.value = title();
    show(false);
  }

  input.addEventListener("input", () => {
    if (select && !input.value) select.value = "";
    activate(-1);
    clearTimeout(timer);
    timer = setTimeout(search, 150, input.value);
  });
  input.addEventListener("click", () => {
    if (!popup.hidden) return;
    input.select();
    search("");
  });
  input.addEventListener("blur", () => {
    input.value = title();
    show(false);
  });
  input.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && popup.hidden) search("");
    else if (step) activate(active < 0 && step < 0 ? options.length - 1 : (active + step + options.length) % options.length);
    else if (event.key === "Enter" && options[active]) choose(options[active]);
    else if (event.key === "Escape" && !popup.hidden) show(false);
    // Enter would send the form with the earlier choice, while the box shows other text.
    else if (event.key !== "Enter" || input.value === title()) return;
    event.preventDefault();
    event.stopPropagation();
  });
  popup.addEventListener("mousedown", (event) => event.preventDefault());
  list.addEventListener("click", ({ target }) => {
    const option = options[[...list.children].indexOf(target)];
    if (option) choose(option);
  });
}

function enhanceTicks(master) {
  const { form } = master;
  const boxes = all("[name=row]", form);
  const whole = form.querySelector("[name=all]");
  function update() {
    const count = boxes.filter((box) => box.checked).length;
    master.checked = count === boxes.length;
    master.indeterminate = count > 0 && !master.checked;
    form.querySelector("[data-ticked]").textContent = whole.checked ? "All selected" : count + " selected";
    for (const button of all(".bulk button", form)) button.disabled = count === 0 && !whole.checked;
  }
  form.addEventListener("change", ({ target }) => {
    if (target === master || target === whole) boxes.forEach((box) => box.checked = target.checked);
    if (!target.checked) whole.checked = false;
    update();
  });
  master.hidden = false;
  addEventListener("pageshow", update);
  update();
}

all(".picker").forEach(enhancePicker);
all("[data-tick-all]").forEach(enhanceTicks);

// Blank filters stay out of the address.
document.querySelector(".toolbar")?.addEventListener("formdata", ({ formData }) => {
  for (const [name, value] of [...formData]) if (value === "") formData.delete(name);
});

const popups = () => all(".filters[open], .narrow-menu[open]");
addEventListener("mousedown", ({ target }) => {
  for (const popup of popups()) popup.open = popup.contains(target);
});
addEventListener("keydown", (event) => {
  const search = document.querySelector("[name=q]");
  if (event.key === "Escape") {
    for (const popup of popups()) {
      popup.open = false;
      popup.querySelector("summary").focus();
    }
  } else if (event.key === "/" && search && !event.target.closest("input, textarea, select")) {
    event.preventDefault();
    search.select();
  }
});
`;
