// The server refuses what is too large without reading it, which a browser may show only as a broken connection.
document.addEventListener("input", ({ target }) => {
  if (!target.dataset.most) return;
  const size = target.files ? (target.files[0]?.size ?? 0) : new Blob([target.value]).size;
  target.setCustomValidity(size > target.dataset.most ? `This is over the limit of ${target.dataset.most / 1e6} MB.` : "");
  target.reportValidity();
});

// A large file takes a while to send.
document.addEventListener("submit", ({ target }) => target.querySelector("[data-sending]")?.removeAttribute("hidden"));
window.addEventListener("pageshow", () => document.querySelector("[data-sending]")?.setAttribute("hidden", ""));
