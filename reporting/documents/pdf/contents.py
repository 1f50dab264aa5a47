"""The PDF's table of contents. It is made from the sections as they were drawn, so it lists just those."""

import re

from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString, mark_safe
from django.utils.text import slugify

# Typed text has been escaped by now, so it cannot pass for a heading.
_HEADING = re.compile("<h2>([^<]+)</h2>")


def with_contents(content: SafeString, wanted: bool) -> SafeString:
    """The sections in `content`, after a list of links to them."""
    if not wanted:
        return content
    links = [(slugify(title), mark_safe(title)) for title in _HEADING.findall(content)]
    return format_html(
        '<div class="contents"><h2>Contents</h2><ul>{}</ul></div>{}',
        format_html_join("", '<li><a href="#{}">{}</a></li>', links),
        mark_safe(_HEADING.sub(lambda heading: f'<h2 id="{slugify(heading[1])}">{heading[1]}</h2>', content)),
    )
