"""What axe, and a narrow window, find wrong with the page that a browser is showing."""

from axe_playwright_python.base import AXE_SCRIPT

PHONE, DESKTOP = {"width": 375, "height": 667}, {"width": 1280, "height": 800}
WCAG_22_AA = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]

_FAULTS = """async (tags) => {
  const tag = (part) => part.cloneNode().outerHTML, right = (part) => part.getBoundingClientRect().right;
  const folded = [...document.querySelectorAll("details:not([open])")];
  for (const part of folded) part.open = true;
  for (const transition of document.getAnimations()) transition.cancel();

  const { violations } = await axe.run({ runOnly: tags, resultTypes: ["violations"], preload: false });
  const faults = violations.map(({ id, nodes: [node] }) => `${id}: ${node.html} ${node.failureSummary}`);

  const root = document.documentElement;
  if (root.scrollWidth > root.clientWidth) {
    const widest = [...document.querySelectorAll("main *")].find((part) => right(part) >= root.scrollWidth - 1);
    faults.push(`The page is ${root.scrollWidth} px wide, at ${tag(widest ?? root)}`);
  }
  for (const part of document.querySelectorAll("body :not(input, select, textarea, thead, .visually-hidden)")) {
    const overflows = part.clientWidth > 1 && part.scrollWidth > part.clientWidth + 1;
    const isCut = overflows && getComputedStyle(part).overflowX != "visible";
    if (isCut && !part.matches("[role=region][tabindex='0']:has(table)")) faults.push(`Cut off: ${tag(part)}`);
  }

  for (const form of document.querySelectorAll("form[method=post]:has(.field)")) {
    // With no action, a form posts to the skip link's fragment, which then keeps the focus from its errors.
    if (form.noValidate && !form.getAttribute("action")) faults.push(`No action: ${tag(form)}`);
    const first = form.querySelector("input:not([type=hidden])") && form.querySelector("button:not([type=button])");
    if (["add", "remove", "next", "upload", "cancel"].includes(first?.name)) faults.push(`Enter presses ${tag(first)}`);
  }

  for (const part of folded) part.open = false;
  return faults;
}"""


def faults_in(page):
    """With every folded part open. Only a table's own region, which takes the focus, may scroll sideways."""
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE_SCRIPT)
    return page.evaluate(_FAULTS, WCAG_22_AA)
