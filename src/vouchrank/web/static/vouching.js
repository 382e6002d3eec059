// Vouching without leaving the page, and word of when the scores include it. The forms work without this file.

const FIRST_PAUSE_MS = 400, LONGEST_PAUSE_MS = 10_000, SLOW_MS = 15_000, SHOWN_MS = 6000;
const toast = document.getElementById("counting");
let watch = 0;

function say(text, link, href = "") {
  if (toast.textContent === text) return;
  const line = document.createElement("p");
  line.append(text);
  if (link) line.append(" ", Object.assign(document.createElement("a"), { href, textContent: link }));
  toast.replaceChildren(line);
}

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

// The origin has no login in it, unlike an address that was typed with one.
const api = (path, options) => fetch(`${location.origin}/api/${path}`, options);

async function watchCounting() {
  const mine = ++watch, began = Date.now();
  say("Saved. The scores will include it in a moment.");
  for (let ms = FIRST_PAUSE_MS; ; ms = Math.min(ms * 1.15, LONGEST_PAUSE_MS)) {
    await pause(ms);
    const answer = await api("me").catch(() => null);
    const me = answer?.ok ? await answer.json() : null;
    if (mine !== watch || answer?.status === 401) return;
    if (me?.waiting === 0) break;
    if (Date.now() - began > SLOW_MS) say("Saved. The scores will include it later, and you need not wait.");
  }
  // A page that asks a question shows no scores, and loading it again would lose what was typed.
  if (!document.querySelector(".narrow")) return say("The scores now include your change.", "Show them");
  say("The scores now include your change.");
  await pause(SHOWN_MS);
  if (mine === watch) toast.replaceChildren();
}

async function toggle(event) {
  event.preventDefault();
  const form = event.target, isOn = form.classList.contains("on");
  if (form.hasAttribute("aria-busy")) return;
  form.setAttribute("aria-busy", true);
  watch++;
  try {
    const answer = await api("endorsements", {
      method: isOn ? "DELETE" : "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify({ member: form.elements.member.value, skill: form.elements.skill.value }),
    });
    if (answer.status === 401) return say("Nothing was saved, because you are signed out.", "Sign in", "/sign-in");
    if (!answer.ok) return say((await answer.json()).detail);
    form.classList.toggle("on", !isOn);
    watchCounting();
  } catch {
    say("The directory did not answer. Try again: twice counts as once.");
  } finally {
    form.removeAttribute("aria-busy");
  }
}

document.querySelectorAll("form.vouch").forEach((form) => form.addEventListener("submit", toggle));
if ("waiting" in toast.dataset) watchCounting();
