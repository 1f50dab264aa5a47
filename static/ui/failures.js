// A request that htmx makes in the background must not fail unseen.

// A redirect leads to a whole page, such as the sign-in page, which must not be put inside this one.
const wasRedirected = ({ xhr, pathInfo }) =>
  xhr.responseURL && new URL(xhr.responseURL).pathname !== new URL(pathInfo.requestPath, location).pathname;

document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  if (wasRedirected(detail)) Object.assign(detail, { shouldSwap: false, isError: true });
});

function cause(detail) {
  if (!detail.xhr.status) return "The site could not be reached.";
  if (wasRedirected(detail)) return "You have been signed out, or this page is out of date. Check in another tab.";
  const isWorded = detail.xhr.getResponseHeader("Content-Type")?.startsWith("text/plain");
  return isWorded ? detail.xhr.responseText : `The site answered with error ${detail.xhr.status}.`;
}

const notices = new WeakMap();

for (const failure of ["htmx:sendError", "htmx:responseError"]) {
  document.addEventListener(failure, ({ target, detail }) => {
    // A live result no longer matches what is typed, so it must not stay on show.
    if (target.dataset.offline) return target.replaceChildren(`${target.dataset.offline} ${cause(detail)}`);
    if (!notices.has(target)) {
      notices.set(target, Object.assign(document.createElement("p"), { className: "notice notice-error errornote", role: "alert" }));
      target.before(notices.get(target));
    }
    const [notice, text] = [notices.get(target), `This could not be brought up to date. ${cause(detail)}`];
    if (notice.textContent !== text) notice.textContent = text;
  });
}

document.addEventListener("htmx:beforeOnLoad", ({ target, detail }) => {
  if (detail.xhr.status >= 400 || wasRedirected(detail)) return;
  notices.get(target)?.remove();
  notices.delete(target);
});
