for (const input of document.querySelectorAll("input[data-time-zone]")) {
  input.value = Intl.DateTimeFormat().resolvedOptions().timeZone ?? "";
}

// Lines: the spare ones make way for a button that adds as many as are wanted.
const CONTROLS = "input:not([type=hidden], [type=checkbox]), select, textarea";
// A hidden input of the line's own, such as its id, means that it is saved. Those that start with "_" only describe a control.
const isSpare = (line) =>
  !line.querySelector('.newer, input[type=hidden]:not([name^="_"], [value=""])') &&
  [...line.querySelectorAll(CONTROLS)].every(({ value }) => !value);

for (const button of document.querySelectorAll("[data-add-line]")) {
  const group = button.parentElement;
  const [list, template] = [":scope > div", "template"].map((part) => group.querySelector(part));
  const keys = () => [...list.children].map((line) => Number(line.dataset.line));
  let next = Math.max(-1, ...keys()) + 1;
  for (const line of [...list.children].slice(1)) if (isSpare(line)) line.remove();

  const add = (key) => {
    const line = template.content.firstElementChild.cloneNode(true);
    for (const element of [line, ...line.querySelectorAll("*")]) {
      for (const name of ["id", "for", "name", "aria-describedby", "data-line"]) {
        if (element.hasAttribute(name)) element.setAttribute(name, element.getAttribute(name).replace("NEW", key));
      }
    }
    next = Math.max(next, key + 1);
    list.insertBefore(line, list.children[keys().findIndex((other) => other > key)] ?? null);
    return line;
  };
  button.hidden = false;
  button.addEventListener("click", () => add(next).querySelector(CONTROLS)?.focus());
  // keep-typed.js asks for just the lines that the form had. A colleague's newer ones are the merge's to add.
  group.addEventListener("restore-lines", ({ detail: wanted }) => {
    for (const line of [...list.children]) if (!wanted.includes(Number(line.dataset.line))) line.remove();
    for (const key of wanted) if (!keys().includes(key)) add(key);
  });
}

// The code beside an amount follows its record's currency, also in a line that is added later.
function showCurrencies({ target }) {
  for (const amount of target.form?.querySelectorAll("[data-currency-field]") ?? []) {
    const code = target.form.elements[amount.dataset.currencyField]?.value;
    const unit = amount.querySelector(".with-unit > span");
    if (code && unit) unit.textContent = code;
  }
}
for (const type of ["change", "focusin"]) document.addEventListener(type, showCurrencies);

// A box for a name gets its suggestions from the server, a moment after the last key.
let waiting;
for (const type of ["input", "focusin"]) {
  document.addEventListener(type, ({ target: box }) => {
    if (!box.dataset?.choices) return;
    clearTimeout(waiting);
    waiting = setTimeout(() => suggest(box).catch(() => {}), 150);
  });
}

async function suggest(box) {
  const typed = box.value;
  const query = encodeURIComponent(typed.replace(/ #\d+$/, "").slice(0, 200));
  const response = await fetch(`${box.dataset.choices}&q=${query}`, { headers: { accept: "application/json" } });
  const { data = [] } = await response.json();
  if (box.value !== typed) return;
  if (!box.list) {
    box.after(Object.assign(document.createElement("datalist"), { id: `${box.id}-choices` }));
    box.setAttribute("list", `${box.id}-choices`);
  }
  box.list.replaceChildren(...data.map((text) => new Option(text)));
}
