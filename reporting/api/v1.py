"""Version 1 of the JSON API. A token sees just what its user sees in the pages."""

import json
from functools import cached_property
from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from ninja import Field, NinjaAPI, Query, Schema, Swagger
from ninja.errors import HttpError
from ninja.openapi.schema import OpenAPISchema
from ninja.operation import Operation
from ninja.pagination import LimitOffsetPagination, paginate
from ninja.security import HttpBearer

from estimation.assessment import assess
from estimation.inputs.report import Inputs, Source
from estimation.inputs.validation import read_inputs
from estimation.readers.report_file import LARGEST, parse
from estimation.readers.text import MEGABYTE, text_of
from estimation.results.outcome import outcome_of
from factors.editions import library_of
from factors.models import Edition
from reporting.accounts.models import User
from reporting.api import errors
from reporting.api.errors import Errors
from reporting.api.models import Token
from reporting.api.schemas import Assessed, Listed, SubmissionFilters, Whole
from reporting.submissions.models import Submission, SubmissionQuerySet

MOST_FIGURES = 50_000
FIGURES_IN_A_ROW = 20  # A fuel or a process has a factor for each of many substances.


class TokenRequest(HttpRequest):
    auth: User


class BearerToken(HttpBearer):
    def authenticate(self, request: HttpRequest, token: str) -> User | None:
        user = Token.objects.owner_of(token.strip())
        if user and user.needs_two_step and not user.has_two_step:
            raise HttpError(403, "Authorization: This site requires two-step sign-in. Sign in, and set it up.")
        return user


class Pages(LimitOffsetPagination):
    class Input(Schema):
        limit: int = Field(100, ge=1, le=1000)
        offset: int = Field(0, ge=0, le=10**9)


class Api(NinjaAPI):
    def get_openapi_operation_id(self, operation: Operation) -> str:
        """Generated clients name their methods after this, so it leaves out the module."""
        return operation.view_func.__name__

    def get_openapi_schema(self, **_: Any) -> OpenAPISchema:
        """It is slow to make, never changes, and is open to anyone."""
        return self._schema

    @cached_property
    def _schema(self) -> OpenAPISchema:
        return super().get_openapi_schema()


api = Api(
    title="NPI Reporter",
    version="1",
    description="Assess a report file, and read submissions. Amounts are unrounded kilograms, as decimal strings.",
    urls_namespace="api:v1",
    auth=BearerToken(),
    docs=Swagger({"deepLinking": False, "defaultModelsExpandDepth": -1}),
)
errors.handle_for(api)

_REPORT_FILE = {
    "required": True,
    "content": {"application/toml": {"schema": {"type": "string"}}, "application/json": {"schema": {"type": "object"}}},
}


@api.post(
    "/assess",
    response={200: Assessed, frozenset({401, 403, 411, 413, 415, 422}): Errors},
    summary="Assess a report file",
    url_name="assess",
    tags=["Report files"],
    openapi_extra={"requestBody": _REPORT_FILE},
)
def assess_report(request: TokenRequest) -> HttpResponse:
    """The body is the file itself, in TOML or JSON. It is assessed with the current edition, and is not kept."""
    library = library_of(Edition.objects.current().pk)
    inputs = read_inputs(parse(text_of(_body(request), "The body")), library)
    _check_size(inputs)
    assessed = Assessed.model_construct(**dict(outcome_of(assess(inputs, library))), edition=library.name)
    return HttpResponse(assessed.model_dump_json(), "application/json")


def _body(request: HttpRequest) -> bytes:
    length = request.headers.get("Content-Length", "")
    if request.content_type == "multipart/form-data":
        raise HttpError(415, "Content-Type: Send the file itself as the body, and not in a form.")
    if not length.isdecimal():
        raise HttpError(411, "Content-Length: This header is needed, with the report file as the body.")
    if int(length) > LARGEST:
        raise HttpError(413, f"The body is over the limit of {LARGEST // MEGABYTE} MB.")
    return request.read()  # `request.body` has the lower limit that suits a form.


def _check_size(inputs: Inputs) -> None:
    """The answer holds every figure's working through every control, so a short file can ask for a very long one."""
    size = sum(_figures_in(source, inputs) * (1 + len(source.controls)) for source in inputs.sources)
    if size > MOST_FIGURES:
        raise HttpError(
            413,
            f"sources: These fuels, processes, estimates and controls come to about {size:,} figures, "
            f"which is over the limit of {MOST_FIGURES:,}. Use `npi-reporter assess` for this file.",
        )


def _figures_in(source: Source, inputs: Inputs) -> int:
    figures = FIGURES_IN_A_ROW * (len(source.fuels) + len(source.activities))
    for estimate in source.estimates:
        ingredients = sum(len(inputs.materials_by_key[key].contents) for key in estimate.material_keys)
        figures += max(ingredients + len(getattr(estimate, "analysis", ())), 1)
    return figures


def _visible(request: TokenRequest) -> SubmissionQuerySet:
    return Submission.objects.visible_to(request.auth).select_related("report", "review")


@api.get(
    "/submissions",
    response={200: list[Listed], frozenset({401, 403, 422}): Errors},
    summary="List submissions",
    url_name="submissions",
    tags=["Submissions"],
)
@paginate(Pages)
def list_submissions(request: TokenRequest, filters: Query[SubmissionFilters]) -> Any:
    """Those of your organisations and those that you regulate, oldest first, so that a new one shifts no page."""
    return filters.filter(_visible(request).defer("text").order_by("pk"))


@api.get(
    "/submissions/{int:id}",
    response={200: Whole, frozenset({401, 403, 404}): Errors},
    summary="Get a submission",
    url_name="submission",
    tags=["Submissions"],
)
def get_submission(request: TokenRequest, id: int) -> HttpResponse:
    """With its record exactly as it was signed. Save the answer, and `npi-reporter verify` can check it."""
    submission = get_object_or_404(_visible(request), pk=id)
    return JsonResponse(Listed.from_orm(submission).model_dump() | {"record": json.loads(submission.text)})
