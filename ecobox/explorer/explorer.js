// Sends a form's fields to an action, and puts the HTML that comes back in its place.
"use strict";

const one = (selector, within = document) => within.querySelector(selector);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];

let state = sessionStorage.getItem("state");
let place = sessionStorage.getItem("place") ?? "";

function fieldsOf(form) {
  return Object.fromEntries(new FormData(form));
}

const isChanged = (input) => input.value !== (input.defaultValue ?? "");

// Only what was typed is sent, so that every other number keeps its digits and its source.
function edits() {
  return Object.fromEntries(all("#panel [name]").filter(isChanged).map((i) => [i.name, i.value]));
}

// The page's edits that were refused, by their group. They stay until they are mended or dismissed.
const refused = new Map();
// The shares typed since this group was chosen. They are held while the others make up the rest.
let shares = {};

// After a reload the sliders are drawn again where they stood.
function efforts() {
  const fields = fieldsOf(one("#efforts"));
  if (!fields.source) return { ...JSON.parse(sessionStorage.getItem("efforts")), redraw: "yes" };
  sessionStorage.setItem("efforts", JSON.stringify(fields));
  return fields;
}

const view = () => ({ place, ...fieldsOf(one("#view")) });
const FIELDS = {
  edit: () => ({ place, ...shares, ...edits() }),
  fishing: efforts,
  download_scenario: efforts,
  pope: () => fieldsOf(one("#coefficients")),
  formulas: () => fieldsOf(one("#coefficients")),
  estimates: () => fieldsOf(one("#species")),
};
const RESULTS = {
  diagram: "#diagram",
  fishing: "#outcome",
  pope: "#surface",
  formulas: "#formulas",
  estimates: "#estimates",
};

// Whatever changes or saves the model waits its turn. A picture is only drawn for the latest fields.
let queue = Promise.resolve();
const drawing = new Map();

function ask(action, fields) {
  if (!(action in RESULTS)) {
    queue = queue.then(() => send(action, fields));
  } else if (drawing.has(action)) {
    drawing.set(action, true);
  } else {
    draw(action);
  }
}

async function draw(action) {
  const result = one(RESULTS[action]);
  result.setAttribute("aria-busy", "true");
  do {
    drawing.set(action, false);
    result.classList.toggle("stale", !(await send(action)));
  } while (drawing.get(action));
  drawing.delete(action);
  result.removeAttribute("aria-busy");
}

async function send(action, given) {
  const isFollowUp = action === "diagram" || action === "formulas";
  if (!(action in RESULTS)) document.body.setAttribute("aria-busy", "true");
  try {
    const fields = await (given ?? (FIELDS[action] ?? view)());
    const body = JSON.stringify({ state, fields });
    const response = await fetch(`do/${action}`, { method: "POST", body });
    if (!response.ok) throw new Error(await response.text());
    const reply = await response.json();
    if (action === "edit" || action === "diagram") await click;
    remember(reply, action, fields);
    apply(reply, action, fields);
    if (!isFollowUp || reply.errors.length) tell(action === "edit" ? { notes: reply.notes } : reply);
    return !reply.errors.length;
  } catch (error) {
    const silence = "The explorer does not answer. Is `ecobox explore` still running?";
    tell({ errors: [error instanceof TypeError ? silence : error.message] });
    return false;
  } finally {
    if (!(action in RESULTS)) document.body.removeAttribute("aria-busy");
  }
}

function remember(reply, action, sent) {
  const { place: _, ...typed } = sent;
  if (action === "edit" && reply.errors.length) {
    refused.set(place, { typed, errors: reply.errors, invalid: reply.invalid });
  } else if (action === "edit") {
    refused.delete(place);
    shares = Object.fromEntries(Object.entries(typed).filter(([k, x]) => /^diet:/.test(k) && +x));
  } else if (reply.parts.panel) {
    shares = {};
    if (action !== "choose") refused.clear();
  }
}

function tell({ errors = [], notes = [], invalid = [] }) {
  for (const [name, edit] of refused) errors = [...errors, `${name} is not changed yet:`, ...edit.errors];
  invalid = [...invalid, ...(refused.get(place)?.invalid ?? [])];
  const items = [...errors, ...notes].map((text) => {
    const item = document.createElement("li");
    item.textContent = text;
    return item;
  });
  const box = one("#messages");
  one("ul", box).replaceChildren(...items);
  box.hidden = !items.length;
  box.className = `verdict ${errors.length ? "unbalanced" : "doubtful"}`;
  for (const input of all("[role=tabpanel]:not([hidden]) [name]")) {
    input.setAttribute("aria-invalid", invalid.includes(input.name));
  }
}

function apply(reply, action, sent) {
  for (const [id, html] of Object.entries(reply.parts)) {
    if (id === "panel") fillPanel(html, action === "edit" ? sent : null);
    else one(`#${id}`).innerHTML = html;
  }
  if (reply.state) {
    sessionStorage.setItem("state", (state = reply.state));
    if (!one("#fishing").hidden) ask("fishing");
  }
  if (reply.parts.efforts) all("#efforts .slider").forEach(moveHandle);
  reply.downloads.forEach(save);
  highlight();
  reply.then.forEach((action) => ask(action));
}

// What was typed while the last edit was on its way stays, and so does the cursor.
function fillPanel(html, sent) {
  const typed = Object.entries(edits()).filter(([name, text]) => sent && sent[name] !== text);
  const { name, id, value, selectionStart: start, selectionEnd: end } = document.activeElement;
  const hadFocus = one("#panel").contains(document.activeElement);
  one("#panel").innerHTML = html;
  const find = (wanted) => all("#panel [name]").find((input) => input.name === wanted);
  sessionStorage.setItem("place", (place = one("#place").value));
  for (const [key, text] of [...Object.entries(refused.get(place)?.typed ?? {}), ...typed]) {
    if (find(key)) find(key).value = text;
  }
  const focused = hadFocus && (id === "place" ? one("#place") : find(name));
  if (focused) {
    focused.focus({ preventScroll: true });
    focused.setSelectionRange?.(start, end === value.length ? focused.value.length : end);
  }
}

function save({ name, content }) {
  const bytes = Uint8Array.from(atob(content), (letter) => letter.charCodeAt(0));
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

function choose(name) {
  if (name === undefined) return;
  // An edit that was just typed goes first, to the group that it was typed for.
  queue = queue.then(() => {
    place = name;
    return send("choose");
  });
}

function highlight() {
  const mark = one("#place")?.selectedOptions[0].dataset.mark;
  for (const shape of all("#diagram :is(.box, .arrow, .flow)")) {
    shape.classList.toggle("chosen", shape.classList.contains(mark));
  }
}

async function uploads(files) {
  const most = Number(one("#upload").dataset.most);
  if (files.reduce((sum, file) => sum + file.size, 0) > most) {
    throw new Error(`${files[0].name}: it is too large; the limit is ${most / 1e6} MB.`);
  }
  const read = (file) =>
    new Promise((resolve, reject) => {
      const reader = new FileReader();
      reader.onload = () => resolve([`file:${file.name}`, reader.result.split("base64,")[1] ?? ""]);
      reader.onerror = () => reject(new Error(`${file.name}: it cannot be read.`));
      reader.readAsDataURL(file);
    });
  return Object.fromEntries(await Promise.all(files.map(read)));
}

// A slider is a handle and a text. The text is what is sent, and can go past the handle's ends.
function moveHandle(slider) {
  const [handle, text] = all("input", slider);
  const steps = handle.dataset.steps?.split(" ");
  const position = steps ? steps.indexOf(text.value.replaceAll(" ", "")) : Number(text.value);
  if (steps ? position >= 0 : text.value && Number.isFinite(position)) handle.value = position;
}

function setSlider(slider, text) {
  all("input", slider)[1].value = text;
  moveHandle(slider);
}

function changed(input) {
  const slider = input.closest(".slider");
  if (slider && input.type === "range") {
    setSlider(slider, input.dataset.steps?.split(" ")[input.value] ?? input.value);
  } else if (slider) {
    moveHandle(slider);
  }
  if (slider?.id === "all-fleets") {
    for (const fleet of all("#fleets .slider")) setSlider(fleet, all("input", slider)[1].value);
  } else if (input.closest("#fleets") && one("#all-fleets")) {
    const levels = new Set(all("#fleets [name]").map((text) => text.value));
    setSlider(one("#all-fleets"), levels.size === 1 ? [...levels][0] : "");
  }
  if (input.id === "preset") {
    if (!input.value) return;
    for (const [name, text] of Object.entries(JSON.parse(input.value))) {
      setSlider(input.form.elements[name].closest(".slider"), text);
    }
  } else if (input.form?.id === "coefficients" && slider && !one("[name=ratio]", slider)) {
    one("#preset").value = "";
  }
  if (input.form?.dataset.live) ask(input.form.dataset.live);
}

function showTab(name) {
  const tab = all("[role=tab]").find((button) => button.value === name) ?? one("[role=tab]");
  for (const button of all("[role=tab]")) {
    button.setAttribute("aria-selected", button === tab);
    one(`#${button.value}`).hidden = button !== tab;
  }
  history.replaceState(null, "", `#tab-${tab.value}`);
  tell({});
  if (tab.dataset.draws) queue.then(() => ask(tab.dataset.draws));
}

function dismiss() {
  if (refused.has(place)) for (const input of all("#panel [name]")) input.value = input.defaultValue ?? "";
  refused.clear();
  tell({});
}

// Pressing a button ends the edit before it. Its reply must not replace that button mid-click.
let click = Promise.resolve();
document.addEventListener("pointerdown", () => {
  click = new Promise((resolve) => {
    document.addEventListener("pointerup", () => setTimeout(resolve), { once: true });
    setTimeout(resolve, 1000); // a list that drops down keeps the release to itself
  });
});

document.addEventListener("input", ({ target }) => {
  if (target.type === "range") changed(target);
});

document.addEventListener("change", ({ target }) => {
  if (target.id === "upload") {
    const files = [...target.files];
    if (files.length) ask("upload", uploads(files).finally(() => (target.value = "")));
  } else if (target.id === "example") {
    if (target.value) ask("example", { example: target.value });
    target.value = "";
  } else if (target.id === "place") {
    choose(target.value);
  } else if (target.name === "new_group" && !target.form.elements.new_amount.value) {
    target.form.elements.new_amount.focus();
  } else if (target.type !== "range" && target.id !== "zoom") {
    changed(target);
  }
});

document.addEventListener("submit", (event) => event.preventDefault());

document.addEventListener("click", ({ target }) => {
  const button = target.closest("button");
  const options = all("#place option");
  const box = target.closest("#diagram .box");
  const row = target.closest("#groups tbody tr");
  if (button?.matches("[role=tab]")) showTab(button.value);
  else if (button?.id === "dismiss") dismiss();
  else if (button?.dataset.do) ask(button.dataset.do);
  else if (button?.matches(".place")) choose(button.value);
  else if (box) choose(options.find(({ dataset }) => box.classList.contains(dataset.mark))?.value);
  else if (row) choose(options[row.sectionRowIndex].value);
  if (row) one("#panel").scrollIntoView({ block: "nearest" });
});

all(".slider").forEach(moveHandle);
ask("show");
showTab(location.hash.replace("#tab-", ""));
