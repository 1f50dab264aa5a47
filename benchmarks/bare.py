"""The site's routes, and one more: a bare page that makes five queries, behind the same middleware."""

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.template import engines
from django.urls import path

from config import urls
from reporting.facilities.models import Facility

TEMPLATE = engines["django"].from_string("<ul>{% for facility in facilities %}<li>{{ facility }}</li>{% endfor %}</ul>")


@login_not_required
def bare(request: HttpRequest) -> HttpResponse:
    facilities = [Facility.objects.filter(pk=pk).first() for pk in range(1, 6)]
    return HttpResponse(TEMPLATE.render({"facilities": facilities}, request))


urlpatterns = [path("bare/", bare), *urls.urlpatterns]
