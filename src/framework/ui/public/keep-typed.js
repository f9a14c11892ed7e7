// Fills a record's form in again after Back or Forward. Pages are `no-store`, so the browser loads a blank one, and
// can't restore lines that a script had added.
//
// The text is kept in the tab's sessionStorage, encrypted with a key made from the form's CSRF token. That token ends
// with the session and is stored nowhere in the browser, so after sign-out nobody can read the text.

const forms = new Set([...document.querySelectorAll("script[data-keep-typed]")].map((tag) => tag.closest("form")));
const navigationType = performance.getEntriesByType("navigation")[0]?.type;
const STORAGE_PREFIX = "plainwire-typed:";
const MAX_KEPT = 20;

// Browsers offer encryption only on https and on localhost.
if (crypto.subtle) {
  const earlier = history.state?.keptForms;
  // A reload asks for the saved record, unless the page was a refused form, whose text is nowhere else.
  const isReturn = navigationType === "back_forward" || (navigationType === "reload" && earlier?.wasRefused);
  const kept = (isReturn && earlier) || { id: `${Date.now()}-${crypto.randomUUID()}` };
  const refused = [...forms].find((form) => form?.hasAttribute("data-returned") && !isDraft(form));
  // A refused form is at the address that it was sent to, which Back could only send again.
  const state = { ...history.state, keptForms: { ...kept, wasRefused: kept.wasRefused || Boolean(refused) } };
  history.replaceState(state, "", refused && hiddenValue(refused, "_page"));
  for (const form of forms) {
    if (form && hiddenValue(form, "_csrf")) keep(form, kept.id, form === refused).catch(() => {});
  }
}

function hiddenValue(form, name) {
  return form.querySelector(`input[name="${name}"]`)?.value;
}

// The server shows a draft again by itself.
function isDraft(form) {
  return hiddenValue(form, "_draft") && hiddenValue(form, "_page")?.split("?")[0] === location.pathname;
}

async function keep(form, id, isRefused) {
  // The browser's own copy of the text would outlast the session.
  form.setAttribute("autocomplete", "off");
  const place = `${STORAGE_PREFIX}${id} ${form.getAttribute("action")}`;
  const key = keyOf(hiddenValue(form, "_csrf"));
  const earlier = sessionStorage.getItem(place);
  let [writing, isQueued, wasSent] = [Promise.resolve(), false, false];
  const write = async () => {
    isQueued = false;
    const text = JSON.stringify({ ...snapshotOf(form), wasSent });
    store(place, await encrypt(await key, text));
  };
  // Changes that come while one is being written are written together.
  const save = (event) => {
    wasSent = event?.type === "submit";
    if (!isQueued) writing = writing.then(write).catch(() => {});
    isQueued = true;
  };
  for (const type of ["input", "change", "submit"]) form.addEventListener(type, save);
  if (isRefused) save();
  else if (earlier) {
    const text = await decrypt(await key, earlier).catch(() => sessionStorage.removeItem(place));
    if (text) restore(form, JSON.parse(text));
  }
}

// With the text go the record's version, so that a colleague's change is still noticed, and the ids of its lines.
function controlsOf(form) {
  return [...form.querySelectorAll("input[name], select[name], textarea[name]")].filter((control) => {
    const { type, name } = control;
    if (type === "hidden") return /^_(version|draft)$/.test(name) || (control.closest(".line") && name[0] !== "_");
    const isSecret = /one-time-code|password|cc-/.test(control.getAttribute("autocomplete") ?? "");
    return !isSecret && !/^(password|file|submit|button)$/.test(type);
  });
}

function isTickable({ type }) {
  return type === "checkbox" || type === "radio";
}

function nameOf(control) {
  return `${control.type} ${control.name} ${isTickable(control) ? control.value : ""}`;
}

function stateOf(control) {
  if (control.type === "select-multiple") return [...control.selectedOptions].map(({ value }) => value);
  return isTickable(control) ? control.checked : control.value;
}

function snapshotOf(form) {
  const keysIn = (group) => [...group.querySelectorAll(".line")].map((line) => Number(line.dataset.line));
  return {
    version: hiddenValue(form, "_version"),
    lines: [...form.querySelectorAll(".lines")].map(keysIn),
    values: Object.fromEntries(controlsOf(form).map((control) => [nameOf(control), stateOf(control)])),
  };
}

function restore(form, { version, lines, values, wasSent }) {
  // The change was saved, and the page shows it.
  if (wasSent && version !== hiddenValue(form, "_version")) return;
  const known = new Set();
  for (const [index, group] of [...form.querySelectorAll(".lines")].entries()) {
    const keys = lines[index] ?? [];
    group.dispatchEvent(new CustomEvent("restore-lines", { detail: keys }));
    for (const line of group.querySelectorAll(".line")) if (keys.includes(Number(line.dataset.line))) known.add(line);
  }
  for (const control of controlsOf(form)) {
    const value = values[nameOf(control)];
    if (value !== undefined) fill(control, value);
    // The page's draft, or the id of a line that was new, doesn't belong to this text.
    else if (control.type === "hidden" && (control.name === "_draft" || known.has(control.closest(".line"))))
      control.value = "";
  }
}

function fill(control, value) {
  if (isTickable(control)) control.checked = value;
  else if (Array.isArray(value)) for (const option of control.options) option.selected = value.includes(option.value);
  else control.value = value;
}

function store(place, text) {
  sessionStorage.setItem(place, text);
  // Names start with the time, so the oldest sort first.
  const all = Object.keys(sessionStorage).filter((name) => name.startsWith(STORAGE_PREFIX) && name !== place);
  for (const name of all.sort().slice(0, 1 - MAX_KEPT)) sessionStorage.removeItem(name);
}

async function keyOf(token) {
  const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(`keep-typed ${token}`));
  return crypto.subtle.importKey("raw", digest, "AES-GCM", false, ["encrypt", "decrypt"]);
}

async function encrypt(key, text) {
  const iv = crypto.getRandomValues(new Uint8Array(12));
  const sealed = await crypto.subtle.encrypt({ name: "AES-GCM", iv }, key, new TextEncoder().encode(text));
  return btoa(Array.from([...iv, ...new Uint8Array(sealed)], (byte) => String.fromCharCode(byte)).join(""));
}

async function decrypt(key, stored) {
  const bytes = Uint8Array.from(atob(stored), (character) => character.charCodeAt(0));
  const plain = await crypto.subtle.decrypt({ name: "AES-GCM", iv: bytes.slice(0, 12) }, key, bytes.slice(12));
  return new TextDecoder().decode(plain);
}
