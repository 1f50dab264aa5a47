"""Where the templates and static files are. It does not import Django, since a PDF is made with no settings.

A checkout has them at its top level. A wheel holds them inside this package, so that it installs no package called
`templates` or `static`.
"""

from pathlib import Path

_PACKAGE = Path(__file__).parent
_ROOT = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent

TEMPLATES = _ROOT / "templates"
STATIC = _ROOT / "static"
