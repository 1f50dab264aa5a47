"""A reporter who has no pointer, and reaches everything with Tab, the arrows, Space and Enter."""

from playwright.sync_api import expect

from tests.browser.reporter import Reporter

MOST_STOPS = 120

_STOP = """(target) => {
  const here = document.activeElement, box = here.getBoundingClientRect(), style = getComputedStyle(here);
  const isInView = box.width > 1 && box.bottom > 0 && box.top < innerHeight && box.left >= 0 && box.right <= innerWidth;
  const isOutlined = style.outlineStyle != "none" && parseFloat(style.outlineWidth) >= 2;
  return {
    has_arrived: here == target || (target.type == "radio" && here.name == target.name),
    unseen: here == document.body || (isInView && isOutlined) ? "" : here.outerHTML,
    is_ahead: Boolean(here.compareDocumentPosition(target) & Node.DOCUMENT_POSITION_FOLLOWING),
    is_at_top: here == document.body && !location.hash && Boolean(target.closest("main")),
  };
}"""


class KeyboardReporter(Reporter):
    """At every stop on the way, what has the focus must be in view, and outlined."""

    def key(self, name):
        self.page.keyboard.press(name)

    def reach(self, locator):
        target = locator.element_handle()
        for _ in range(MOST_STOPS):
            stop = target.evaluate(_STOP)
            assert not stop["unseen"]
            if stop["has_arrived"]:
                return
            self.key("Tab" if stop["is_ahead"] else "Shift+Tab")
            if stop["is_at_top"]:
                assert self.focus() == "Skip to the content"
                self.key("Enter")
        raise AssertionError(f"Tab does not reach {locator}")

    def focus(self):
        """The words of what has the focus."""
        return self.page.locator(":focus").evaluate("here => (here.labels?.[0] ?? here).textContent.trim()")

    def leave_by(self, key):
        """A browser applies `autofocus` when it next draws, which may be after the page has loaded."""
        with self.page.expect_navigation():
            self.key(key)
        if self.page.locator("[autofocus]").count():
            expect(self.page.locator("[autofocus]").first).to_be_focused()

    def enter(self):
        self.leave_by("Enter")

    def open(self, link):
        self.reach(link)
        self.enter()

    def push(self, button):
        self.reach(button)
        self.leave_by("Space")

    def save(self, link):
        self.reach(link)
        self.key("Enter")

    def tick(self, box):
        self.reach(box)
        for _ in range(MOST_STOPS):
            if box.evaluate("box => box == document.activeElement"):
                break
            self.key("ArrowDown")
        self.key("Space")
        assert box.is_checked()

    def fill(self, box, text):
        self.reach(box)
        self.key("ControlOrMeta+a")
        self.page.keyboard.insert_text(text)

    def pick(self, choices, option):
        """Typing an option's first letter moves to the next that starts with it."""
        self.reach(choices)
        for _ in range(MOST_STOPS):
            self.key(option[0])
            if choices.evaluate(
                "(list, option) => [list.value, list.selectedOptions[0].text].includes(option)", option
            ):
                return
        raise AssertionError(f"There is no {option}")
