// A live result that could not be refreshed no longer matches what is typed, so it must not stay on show.
for (const failure of ["htmx:sendError", "htmx:responseError"]) {
  document.addEventListener(failure, ({ target }) => {
    if (target.dataset.offline) target.textContent = target.dataset.offline;
  });
}
