// A comment that is typed and not yet saved must never be lost unseen.

function warn(form, message) {
  const warning = form.querySelector("[data-comment-warning]");
  if (warning) warning.textContent = message;
}

const NOT_SAVED = "That was not saved. Try again, or copy your comment and reload the page.";

for (const failure of ["htmx:sendError", "htmx:responseError"]) {
  document.addEventListener(failure, ({ target }) => warn(target, NOT_SAVED));
}

document.addEventListener("submit", (event) => {
  const unsaved = [...document.querySelectorAll(".fold textarea")].find((box) => box.value.trim());
  if (!unsaved || !event.target.matches("#decision form")) return;
  event.preventDefault();
  warn(unsaved.form, "Add this comment first, or clear it.");
  unsaved.closest("details").open = true;
  unsaved.focus();
});
