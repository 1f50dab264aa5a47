// The server refuses what is too large without reading it, which a browser may show only as a broken connection.
document.addEventListener("input", ({ target }) => {
  if (!target.dataset.most) return;
  const { most, mostFiles } = target.dataset;
  const size = new Blob(target.files ?? [target.value]).size;
  const fault = target.files?.length > mostFiles ? `Choose up to ${mostFiles} files at once.` : "";
  target.setCustomValidity(size > most ? `This is over the limit of ${most / 1e6} MB.` : fault);
  target.reportValidity();
});

// A large file takes a while to send.
document.addEventListener("submit", ({ target }) => target.querySelector("[data-sending]")?.removeAttribute("hidden"));
window.addEventListener("pageshow", () => document.querySelector("[data-sending]")?.setAttribute("hidden", ""));
