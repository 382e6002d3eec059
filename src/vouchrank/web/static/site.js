// Suggestions while typing, and a memory for "near me". Every page works without this file.

const PAUSE_MS = 120;
const ME = "vouchrank-me", CHOSE_ME = "vouchrank-chose-me";

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// The origin has no login in it, unlike an address that was typed with one.
function address(path, parameters) {
  return `${location.origin}${path}?${new URLSearchParams(parameters)}`;
}

// A skill takes the place of the words that it was suggested for. The rest of the request stays.
function open(row) {
  if (row.kind !== "skill") location.assign(address("/person", { member: row.id }));
  else if (row.request.trim() === row.id) location.assign(address("/experts", { skill: row.id }));
  else location.assign(address("/", { q: row.request }));
}

function submit(input, value) {
  input.value = value;
  input.form.requestSubmit();
}

// The combobox of the ARIA Authoring Practices: the focus stays in the input.
function suggest(input, number) {
  const onlyMembers = input.dataset.suggest === "member";
  const list = element("ul", { id: `suggestions-${number}`, className: "suggestions" });
  list.setAttribute("role", "listbox");
  list.setAttribute("aria-label", "Suggestions");
  input.setAttribute("role", "combobox");
  input.setAttribute("aria-autocomplete", "list");
  input.setAttribute("aria-controls", list.id);
  input.after(list);
  let rows = [], active = -1, timer, request;

  function choose(row) {
    if (!onlyMembers) return open(row);
    if (input.name === "near") localStorage.setItem(ME, JSON.stringify({ id: row.id, name: row.name }));
    submit(input, row.id);
  }

  function activate(place) {
    active = place;
    [...list.children].forEach((item, at) => item.setAttribute("aria-selected", at === place));
    if (place < 0) input.removeAttribute("aria-activedescendant");
    else input.setAttribute("aria-activedescendant", list.children[place].id);
  }

  function option(row, at) {
    const alike = rows.filter((other) => other.kind === row.kind && other.name === row.name && other.about === row.about);
    const about = [row.about, alike.length > 1 && `Id ${row.id}`].filter(Boolean).join(" · ");
    const kind = row.kind === "skill" ? "Skill" : about || "Person";
    const parts = [element("bdi", {}, row.name), element("span", { className: "quiet" }, kind)];
    const item = element("li", { id: `${list.id}-${at}`, onclick: () => choose(row) }, ...parts);
    item.setAttribute("role", "option");
    return item;
  }

  function show(found) {
    rows = found.filter((row) => !onlyMembers || row.kind === "member");
    list.replaceChildren(...rows.map(option));
    list.hidden = !rows.length;
    input.setAttribute("aria-expanded", !list.hidden);
    activate(-1);
  }

  function cancel() {
    clearTimeout(timer);
    request?.abort();
  }

  function close() {
    cancel();
    show([]);
  }

  async function ask() {
    request = new AbortController();
    try {
      const answer = await fetch(address("/api/suggest", { text: input.value }), { signal: request.signal });
      show(answer.ok ? await answer.json() : []);
    } catch (error) {
      if (error.name !== "AbortError") show([]);
    }
  }

  input.addEventListener("input", () => {
    if (!input.value.trim()) return close();
    cancel();
    activate(-1);
    timer = setTimeout(ask, PAUSE_MS);
  });
  input.addEventListener("keydown", (event) => {
    if (!rows.length || event.isComposing) return;
    if (event.key === "ArrowDown") activate((active + 1) % rows.length);
    else if (event.key === "ArrowUp") activate((active < 1 ? rows.length : active) - 1);
    else if (event.key === "Escape") close();
    else if (event.key === "Enter" && active >= 0) choose(rows[active]);
    else return;
    event.preventDefault();
  });
  input.addEventListener("blur", close);
  list.addEventListener("mousedown", (event) => event.preventDefault());
  close();
}

// All readers share one login, so only their browser can remember who "me" was last time. It is
// whom they chose themselves, never whom a colleague's link names.
function rememberMe(input) {
  const chose = sessionStorage.getItem(CHOSE_ME);
  sessionStorage.removeItem(CHOSE_ME);
  const choosing = () => sessionStorage.setItem(CHOSE_ME, "yes");
  if (input.dataset.name && chose) localStorage.setItem(ME, JSON.stringify({ id: input.value, name: input.dataset.name }));
  if (!input.dataset.name) input.form.addEventListener("submit", () => input.value.trim() && choosing());
  document.querySelectorAll("[data-choose-me] a").forEach((link) => link.addEventListener("click", choosing));

  const me = JSON.parse(localStorage.getItem(ME));
  if (!me || (input.dataset.name && input.value === me.id)) return;
  const properties = { type: "button", className: "again", onclick: () => submit(input, me.id) };
  (input.closest(".field") ?? input.form.querySelector("#within")).after(element("button", properties, `Near ${me.name}`));
}

document.querySelectorAll("[data-suggest]").forEach(suggest);
document.addEventListener("keydown", (event) => {
  if (event.key !== "/" || event.ctrlKey || event.metaKey || event.target.matches("input, select")) return;
  event.preventDefault();
  const box = document.querySelector("[role=search] input");
  box.focus();
  box.select();
});
// An address to share should not carry the fields that were left empty.
document.querySelector(".filters form")?.addEventListener("formdata", ({ formData }) => {
  const filled = [...formData].filter(([, value]) => value);
  for (const name of new Set(formData.keys())) formData.delete(name);
  for (const [name, value] of filled) formData.append(name, value);
});
// Back can bring a page as it was left. Its forms must say what its list shows.
addEventListener("pageshow", ({ persisted }) => {
  if (!persisted) return;
  document.querySelectorAll(".filters form, [role=search]").forEach((form) => form.reset());
  document.querySelectorAll("[name=near][data-id]").forEach((input) => (input.value = input.dataset.id));
});
document.querySelectorAll("[name=near]").forEach(rememberMe);
