"""Every refusal is JSON of one shape, whose messages name the cause and the place."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.urls import reverse
from django.views.decorators.csrf import csrf_exempt
from ninja import NinjaAPI, Schema
from ninja.errors import AuthenticationError, HttpError, ValidationError

from estimation.core.problems import Refusal


class Errors(Schema):
    errors: list[str]


def refused(status: int, *errors: str, headers: dict[str, str] | None = None) -> JsonResponse:
    return JsonResponse({"errors": errors}, status=status, headers=headers)


def handle_for(api: NinjaAPI) -> None:
    @api.exception_handler(AuthenticationError)
    def no_token(request: HttpRequest, error: AuthenticationError) -> HttpResponse:
        cause = "This is not a current token" if "Authorization" in request.headers else "This header is needed"
        advice = f"Send “Bearer” and a token from {request.build_absolute_uri(reverse('api:tokens'))}"
        return refused(401, f"Authorization: {cause}. {advice}", headers={"WWW-Authenticate": "Bearer"})

    @api.exception_handler(HttpError)
    def named(request: HttpRequest, error: HttpError) -> HttpResponse:
        return refused(error.status_code, error.message)

    @api.exception_handler(Http404)
    def absent(request: HttpRequest, error: Http404) -> HttpResponse:
        return not_found(request)

    @api.exception_handler(ValidationError)
    def bad_parameter(request: HttpRequest, error: ValidationError) -> HttpResponse:
        return refused(422, *(f"{fault['loc'][-1]}: {fault['msg']}." for fault in error.errors))

    @api.exception_handler(Refusal)
    def bad_report(request: HttpRequest, error: Refusal) -> HttpResponse:
        return refused(422, *error.reasons)


@csrf_exempt
@login_not_required
def not_found(request: HttpRequest) -> HttpResponse:
    return refused(404, f"{request.path}: There is nothing here that this token can see.")


def naming_methods(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """Ninja refuses a wrong method in plain text, before any handler is reached."""

    @wraps(view)
    def answer(request: HttpRequest, **kwargs: Any) -> HttpResponse:
        response = view(request, **kwargs)
        if response.status_code != 405:
            return response
        allowed = response["Allow"]
        return refused(405, f"{request.path}: Use {allowed}, not {request.method}.", headers={"Allow": allowed})

    return answer
