// The explorer's script. It posts a form's fields to an action of the server, and puts each part
// of the HTML in the reply into the element with that id.
"use strict";

const one = (selector, within = document) => within.querySelector(selector);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];

// The key of the model's state on the server, and the name of the chosen group or fleet.
let state = sessionStorage.getItem("state");
let place = sessionStorage.getItem("place") ?? "";

function readForm(form) {
  return Object.fromEntries(new FormData(form));
}

const isChanged = (input) => input.value !== (input.defaultValue ?? "");

// Only changed fields are sent, so that every other number keeps its digits and its source.
function readEdits() {
  return Object.fromEntries(all("#panel [name]").filter(isChanged).map((i) => [i.name, i.value]));
}

// The edits that the server refused, by group or fleet. They stay until they are fixed or dismissed.
const refused = new Map();
// The diet percentages typed since this group was chosen. They stay fixed while the rest are scaled.
let typedDiet = {};

// Reads the sliders. After a reload there are none yet, so their saved values are sent instead.
function readEfforts() {
  const fields = readForm(one("#efforts"));
  if (!fields.source) return { ...JSON.parse(sessionStorage.getItem("efforts")), redraw: "yes" };
  sessionStorage.setItem("efforts", JSON.stringify(fields));
  return fields;
}

const readView = () => ({ place, ...readForm(one("#view")) });
// How to read the fields for each action. Any other action sends the view.
const FIELDS = {
  edit: () => ({ place, ...typedDiet, ...readEdits() }),
  fishing: readEfforts,
  download_scenario: readEfforts,
  pope: () => readForm(one("#coefficients")),
  formulas: () => readForm(one("#coefficients")),
  estimates: () => readForm(one("#species")),
};
// The actions that only draw, each with the element that it fills.
const RESULTS = {
  diagram: "#diagram",
  fishing: "#outcome",
  pope: "#surface",
  formulas: "#formulas",
  estimates: "#estimates",
};

// Actions that change or save the model run one at a time, in order.
let queue = Promise.resolve();
// For each drawing in progress: whether its fields have changed since, so that it must be redrawn.
const drawing = new Map();

function request(action, fields) {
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
    const fields = await (given ?? (FIELDS[action] ?? readView)());
    const body = JSON.stringify({ state, fields });
    const response = await fetch(`do/${action}`, { method: "POST", body });
    if (!response.ok) throw new Error(await response.text());
    const reply = await response.json();
    if (action === "edit" || action === "diagram") await clickEnded;
    rememberEdits(reply, action, fields);
    applyReply(reply, action, fields);
    if (!isFollowUp || reply.errors.length) {
      showMessages(action === "edit" ? { notes: reply.notes } : reply);
    }
    return !reply.errors.length;
  } catch (error) {
    const noAnswer = "The explorer does not answer. Is `ecobox explore` still running?";
    showMessages({ errors: [error instanceof TypeError ? noAnswer : error.message] });
    return false;
  } finally {
    if (!(action in RESULTS)) document.body.removeAttribute("aria-busy");
  }
}

function rememberEdits(reply, action, sent) {
  const { place: _, ...typed } = sent;
  if (action === "edit" && reply.errors.length) {
    refused.set(place, { typed, errors: reply.errors, invalid: reply.invalid });
  } else if (action === "edit") {
    refused.delete(place);
    typedDiet = Object.fromEntries(Object.entries(typed).filter(([k, x]) => /^diet:/.test(k) && +x));
  } else if (reply.parts.panel) {
    typedDiet = {};
    if (action !== "choose") refused.clear();
  }
}

function showMessages({ errors = [], notes = [], invalid = [] }) {
  for (const [name, edit] of refused) {
    errors = [...errors, `${name} has not been changed:`, ...edit.errors];
  }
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

function applyReply(reply, action, sent) {
  for (const [id, html] of Object.entries(reply.parts)) {
    if (id === "panel") fillPanel(html, action === "edit" ? sent : null);
    else one(`#${id}`).innerHTML = html;
  }
  if (reply.state) {
    sessionStorage.setItem("state", (state = reply.state));
    if (!one("#fishing").hidden) request("fishing");
  }
  if (reply.parts.efforts) all("#efforts .slider").forEach(moveHandle);
  reply.downloads.forEach(saveFile);
  highlightChosen();
  reply.then.forEach((action) => request(action));
}

// Replaces the input panel, but keeps the cursor and any text typed while waiting for the reply.
function fillPanel(html, sent) {
  const typed = Object.entries(readEdits()).filter(([name, text]) => sent && sent[name] !== text);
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

function saveFile({ name, content }) {
  const bytes = Uint8Array.from(atob(content), (letter) => letter.charCodeAt(0));
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

function choose(name) {
  if (name === undefined) return;
  // Wait for any edit that was just typed, so that it goes to the group that it was typed for.
  queue = queue.then(() => {
    place = name;
    return send("choose");
  });
}

function highlightChosen() {
  const diagramClass = one("#place")?.selectedOptions[0].dataset.diagramClass;
  for (const shape of all("#diagram :is(.box, .arrow, .flow)")) {
    shape.classList.toggle("chosen", shape.classList.contains(diagramClass));
  }
}

async function readUploads(files) {
  const maxBytes = Number(one("#upload").dataset.maxBytes);
  if (files.reduce((sum, file) => sum + file.size, 0) > maxBytes) {
    throw new Error(`${files[0].name}: the upload is too large; the limit is ${maxBytes / 1e6} MB.`);
  }
  const read = (file) =>
    new Promise((resolve, reject) => {
      const reader = new FileReader();
      reader.onload = () => resolve([`file:${file.name}`, reader.result.split("base64,")[1] ?? ""]);
      reader.onerror = () => reject(new Error(`${file.name}: the file cannot be read.`));
      reader.readAsDataURL(file);
    });
  return Object.fromEntries(await Promise.all(files.map(read)));
}

// A slider has a handle and a text field. The text is sent, and it can be outside the handle's range.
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

function handleChange(input) {
  const slider = input.closest(".slider");
  if (slider && input.type === "range") {
    setSlider(slider, input.dataset.steps?.split(" ")[input.value] ?? input.value);
  } else if (slider) {
    moveHandle(slider);
  }
  if (slider?.id === "all-fleets") {
    for (const fleet of all("#fleets .slider")) setSlider(fleet, all("input", slider)[1].value);
  } else if (input.closest("#fleets") && one("#all-fleets")) {
    const efforts = new Set(all("#fleets [name]").map((text) => text.value));
    setSlider(one("#all-fleets"), efforts.size === 1 ? [...efforts][0] : "");
  }
  if (input.id === "preset") {
    if (!input.value) return;
    for (const [name, text] of Object.entries(JSON.parse(input.value))) {
      setSlider(input.form.elements[name].closest(".slider"), text);
    }
  } else if (input.form?.id === "coefficients" && slider && !one("[name=ratio]", slider)) {
    one("#preset").value = "";
  }
  if (input.form?.dataset.live) request(input.form.dataset.live);
}

function showTab(name) {
  const tab = all("[role=tab]").find((button) => button.value === name) ?? one("[role=tab]");
  for (const button of all("[role=tab]")) {
    button.setAttribute("aria-selected", button === tab);
    one(`#${button.value}`).hidden = button !== tab;
  }
  history.replaceState(null, "", `#tab-${tab.value}`);
  showMessages({});
  if (tab.dataset.draws) queue.then(() => request(tab.dataset.draws));
}

function dismissMessages() {
  if (refused.has(place)) {
    for (const input of all("#panel [name]")) input.value = input.defaultValue ?? "";
  }
  refused.clear();
  showMessages({});
}

// Pressing a button also sends the edit that was being typed. The reply to that edit must wait for
// the click to end, or it would replace the button while it is pressed.
let clickEnded = Promise.resolve();
document.addEventListener("pointerdown", () => {
  clickEnded = new Promise((resolve) => {
    document.addEventListener("pointerup", () => setTimeout(resolve), { once: true });
    setTimeout(resolve, 1000); // a drop-down list does not report the release
  });
});

document.addEventListener("input", ({ target }) => {
  if (target.type === "range") handleChange(target);
});

document.addEventListener("change", ({ target }) => {
  if (target.id === "upload") {
    const files = [...target.files];
    if (files.length) request("upload", readUploads(files).finally(() => (target.value = "")));
  } else if (target.id === "example") {
    if (target.value) request("example", { example: target.value });
    target.value = "";
  } else if (target.id === "place") {
    choose(target.value);
  } else if (target.name === "new_group" && !target.form.elements.new_amount.value) {
    target.form.elements.new_amount.focus();
  } else if (target.type !== "range" && target.id !== "zoom") {
    handleChange(target);
  }
});

document.addEventListener("submit", (event) => event.preventDefault());

document.addEventListener("click", ({ target }) => {
  const button = target.closest("button");
  const options = all("#place option");
  const box = target.closest("#diagram .box");
  const isForBox = (option) => box.classList.contains(option.dataset.diagramClass);
  const row = target.closest("#groups tbody tr");
  if (button?.matches("[role=tab]")) showTab(button.value);
  else if (button?.id === "dismiss") dismissMessages();
  else if (button?.dataset.do) request(button.dataset.do);
  else if (button?.matches(".place")) choose(button.value);
  else if (box) choose(options.find(isForBox)?.value);
  else if (row) choose(options[row.sectionRowIndex].value);
  if (row) one("#panel").scrollIntoView({ block: "nearest" });
});

all(".slider").forEach(moveHandle);
request("show");
showTab(location.hash.replace("#tab-", ""));
