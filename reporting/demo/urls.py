"""Shortcuts from the demo's sign-in page."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path

from reporting.reports.models import Report, State
from reporting.submissions.models import Submission


def ready(request: HttpRequest) -> HttpResponse:
    report = Report.objects.visible_to(request.user).filter(state=State.READY).first()
    return redirect("wizard:declare", report.pk) if report else redirect("home")


def finished(request: HttpRequest) -> HttpResponse:
    accepted = Submission.objects.visible_to(request.user).filter(review__state=State.ACCEPTED)
    return redirect(accepted.order_by("pk").first() or "home")


app_name = "demo"
urlpatterns = [path("ready/", ready, name="ready"), path("finished/", finished, name="pdf")]
