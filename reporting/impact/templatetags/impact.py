from django import template

from factors.models import Edition

register = template.Library()


@register.simple_tag
def current_edition() -> Edition:
    return Edition.objects.current()
