// Ask before a link, or another form's button, throws away what was typed into a form.
// A form that comes back from the server unsaved, such as one that was refused, starts that way.
const unsaved = new Set([...document.querySelectorAll("[data-unsaved]")].map((input) => input.form));
document.addEventListener("input", ({ target }) => {
  const { form } = target;
  if (form?.method === "post" && (form.elements.revision || form.closest("[data-keeps-typing]"))) unsaved.add(form);
});
document.addEventListener("submit", ({ target }) => unsaved.delete(target));
window.addEventListener("beforeunload", (event) => {
  if (unsaved.size) event.preventDefault();
});
document.addEventListener("click", ({ target }) => {
  if (target.closest("[data-discards]")) unsaved.clear();
});

// Tell a screen reader what a live part of the page now comes to: its first few lines, and only when they change.
const LINES = ":is(p, li):not(li *, .doc-part *)";
function summary() {
  const part = document.querySelector("[data-announce]");
  const lines = [...(part?.querySelectorAll(LINES) ?? [])].slice(0, 4);
  return (lines.length ? lines : [part]).map((line) => line?.innerText.replace(/\s+/g, " ")).join("\n");
}
let announced = summary();
for (const change of ["htmx:afterSettle", "htmx:sendError", "htmx:responseError"]) {
  document.addEventListener(change, () =>
    setTimeout(() => {
      if (summary() !== announced) document.getElementById("announcer").textContent = announced = summary();
    }),
  );
}
