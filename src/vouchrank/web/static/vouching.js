// Vouching without leaving the page, and word of when the scores include it. The forms work without this file.

const FIRST_PAUSE_MS = 400, LONGEST_PAUSE_MS = 10_000, SLOW_MS = 15_000, SHOWN_MS = 6000;
const toast = document.getElementById("counting");
let watch = 0;

function say(text, link, href) {
  const element = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const line = element("p", { textContent: text });
  if (link) line.append(element("a", { href, textContent: link }));
  line.append(element("button", { textContent: "×", ariaLabel: "Close", onclick: () => line.remove() }));
  toast.replaceChildren(line);
  return line;
}

function mention(text) {
  const line = say(text);
  setTimeout(() => line.remove(), SHOWN_MS);
}

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

// The origin has no login in it, unlike an address that was typed with one.
const api = (path, options) => fetch(`${location.origin}/api/${path}`, { redirect: "manual", ...options });
// A proxy answers with a redirect to its own sign-in page, which must not pass for success.
const isSignedOut = (answer) => answer?.status === 401 || answer?.type === "opaqueredirect";

async function watchCounting() {
  const mine = ++watch, began = Date.now();
  let isSlow = false;
  say("Saved. The scores will include it in a moment.");
  for (let ms = FIRST_PAUSE_MS; ; ms = Math.min(ms * 1.15, LONGEST_PAUSE_MS)) {
    await pause(ms);
    const answer = await api("me").catch(() => null);
    const me = answer?.ok ? await answer.json() : null;
    if (mine !== watch || isSignedOut(answer)) return;
    if (me?.waiting === 0) break;
    if (!isSlow && Date.now() - began > SLOW_MS) {
      isSlow = true;
      mention("Saved. The scores will include it later, and you need not wait.");
    }
  }
  // A page that asks a question shows no scores, and loading it again would lose what was typed.
  if (document.querySelector(".narrow")) mention("The scores now include your change.");
  else say("The scores now include your change.", "Show them", location.pathname + location.search);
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
    if (isSignedOut(answer)) return say("Nothing was saved, because you are signed out.", "Sign in", "/sign-in");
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
