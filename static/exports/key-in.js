// Adds the copy buttons, and saves each tick as it is made. Without this, the form's own button saves them.
const form = document.querySelector(".key-in");
const notice = form.querySelector("[data-status]");
let saving = Promise.resolve(); // Ticks are sent in turn, so that a quick tick and untick cannot cross.

function say(text, isError = false) {
  notice.textContent = text;
  notice.className = isError ? "error" : "hint";
}

function count() {
  form.querySelector("[data-ticked]").textContent = form.querySelectorAll(":checked").length;
}

async function save(box, isTicked) {
  const body = new URLSearchParams({
    csrfmiddlewaretoken: form.elements.csrfmiddlewaretoken.value,
    in_background: "",
    [isTicked ? "ticked" : "was_ticked"]: box.value,
  });
  const response = await fetch(form.action, { method: "POST", body, keepalive: true }).catch(() => null);
  if (response?.status === 204) return say("Saved");
  box.checked = !isTicked;
  count();
  say("That tick was not saved. Check your connection, then reload the page.", true);
}

async function copy(button) {
  const value = button.parentElement.querySelector("[data-value]");
  try {
    await navigator.clipboard.writeText(value.textContent);
  } catch {
    getSelection().selectAllChildren(value); // A page that is not served securely has no clipboard.
    if (!document.execCommand("copy")) return say("The value is selected. Press Ctrl+C to copy it.", true);
  }
  for (const other of form.querySelectorAll("[data-copy]")) other.textContent = other === button ? "Copied" : "Copy";
  say(`Copied ${value.textContent.slice(0, 30)}`);
}

form.querySelector("[data-save]").remove();
for (const button of form.querySelectorAll("[data-copy]")) {
  button.hidden = false;
  button.addEventListener("click", () => copy(button));
}
form.addEventListener("submit", (event) => event.preventDefault());
form.addEventListener("change", ({ target: box }) => {
  const isTicked = box.checked;
  count();
  say("Saving");
  saving = saving.then(() => save(box, isTicked));
});
