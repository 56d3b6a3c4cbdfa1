// The server draws the form. This redraws it in place, and keeps what was typed across Back and Reload.

import { fetchPage, reveal, tell } from "./pages.js";

const form = document.getElementById("case-form");
const address = form.getAttribute("action");
const CELLS = "input:not([type=hidden]), select, textarea";

const typed = () => [...new FormData(form)].filter(([name, value]) => name !== "csrf" && typeof value === "string");

function remember() {
  try {
    history.replaceState({ typed: typed() }, "");
  } catch {
    // Past the browser's limit on stored state, the form itself still holds everything.
  }
}

async function redraw(action, entries = typed(), origin = document.activeElement) {
  if (form.inert) return;
  const files = [...form.querySelectorAll("[type=file]")].filter((input) => input.files.length);
  const body = files.length ? new FormData() : new URLSearchParams();
  const more = [["csrf", form.elements.csrf.value], ["action", action], ...files.map((i) => [i.name, i.files[0]])];
  for (const [name, value] of [...entries, ...more]) body.append(name, value);

  // Nothing can be typed meanwhile, so nothing typed is overwritten.
  form.inert = true;
  const fresh = await fetchPage(address, { method: "POST", body }).then((page) => page.getElementById(form.id), () => null);
  form.inert = false;
  tell(fresh ? null : "failed");
  if (!fresh) return;

  // Places in a list shift with these actions, so what was folded there is not carried over.
  const shifted = action.match(/^(?:remove|copy):(.*\.)\d+$/)?.[1] ?? action.match(/^restore:(.*)/)?.[1];
  for (const box of form.querySelectorAll("details[id]")) {
    const twin = fresh.ownerDocument.getElementById(box.id);
    if (twin && !box.id.startsWith(shifted) && !twin.querySelector(".fault, [data-lazy]")) {
      twin.open = box.open || (twin.open && box.id.endsWith(":more"));
    }
  }
  const around = origin.closest("[id]")?.id;
  const list = origin.closest(".list")?.id;
  form.replaceChildren(...fresh.childNodes);
  remember();
  refocus(action, fresh.dataset.focus, around, list);
}

function refocus(action, made, around, list) {
  const byId = (id) => (id ? document.getElementById(id) : null);
  if (byId(made)) {
    reveal(byId(made));
    byId(made).querySelector(CELLS)?.focus();
  } else if (action.startsWith("remove:")) {
    byId(list)?.querySelector(":scope > .removed button, :scope > .add")?.focus();
  } else if (byId(around) && byId(around) !== form) {
    const place = byId(around);
    (place.matches(CELLS) ? place : place.querySelector(`summary, ${CELLS}`))?.focus({ preventScroll: true });
  }
}

form.addEventListener("submit", (event) => {
  remember();
  if (!event.submitter?.matches("[data-redraw]")) return;
  event.preventDefault();
  redraw(event.submitter.value, typed(), event.submitter);
});

form.addEventListener("change", ({ target }) => {
  if (target.matches("[data-redraw]")) redraw("redraw", typed(), target);
});

let pause;
form.addEventListener("input", () => {
  clearTimeout(pause);
  pause = setTimeout(remember, 300);
});

form.addEventListener("toggle", ({ target }) => {
  if (target.open) target.querySelector(":scope > [data-lazy] button")?.click();
}, true);

// The server has unfolded the field that a result asks for. What stands in it is selected, ready to be typed over.
function goTo(field) {
  const cell = field.querySelector(`${CELLS}, button`);
  field.scrollIntoView({ block: "center" });
  cell?.focus({ preventScroll: true });
  cell?.select?.();
}

const faults = document.getElementById("faults");
if (history.state?.typed) redraw("redraw", history.state.typed);
else if (faults) faults.focus();
else if (form.dataset.sought) goTo(document.getElementById(form.dataset.sought));
