"""Reading and filling in pages, as a browser with no JavaScript would."""

from django.conf import settings
from django.test import Client


def signed_in(user):
    client = Client()
    client.force_login(user)
    return client


def session_cookie(user):
    return {"name": settings.SESSION_COOKIE_NAME, "value": signed_in(user).cookies[settings.SESSION_COOKIE_NAME].value}


def main_form(page):
    """The form that the page is for, which is the one that guards against a stale save."""
    return next(form for form in page.forms.values() if "revision" in form.fields)


def fill(page, values):
    """Fill the main form. A pair is a number and its unit."""
    form = main_form(page)
    for name, value in values.items():
        if isinstance(value, tuple):
            form[name], form[f"{name}.unit"] = value
        else:
            form[name] = value
    return form


def save(page, values=None):
    return fill(page, values or {}).submit()


def text_of(page, selector="main"):
    return " ".join(" ".join(part.get_text(" ") for part in page.html.select(selector)).split())


def errors(page):
    """The message beside each field that has one, by the field's name."""
    beside = page.html.select(".field .error[id]")
    return {error["id"].removeprefix("id_").removesuffix("_error"): error.get_text() for error in beside}
