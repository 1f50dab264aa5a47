"""The API's reference, as a plain page that is drawn from its OpenAPI document."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from ninja import NinjaAPI
from ninja.openapi.docs import DocsBase

Json = dict[str, Any]


class Entry(NamedTuple):
    """A parameter, a body, an answer or a field."""

    name: str
    type: str
    about: str = ""
    is_optional: bool = False


class Reference(DocsBase):
    def render_page(self, request: HttpRequest, api: NinjaAPI, **kwargs: Any) -> HttpResponse:
        document = api.get_openapi_schema(path_params=kwargs)
        types = Types(document["components"]["schemas"])
        calls = [
            _call(method, path, operation, types)
            for path, operations in document["paths"].items()
            for method, operation in operations.items()
        ]
        return render(request, "api/docs.html", {"about": api.description, "calls": calls, "objects": types.objects()})


class Types:
    """Puts schemas into words, and remembers the objects that those words link to."""

    def __init__(self, schemas: dict[str, Json]):
        self.schemas = schemas
        self.linked: list[str] = []

    def words(self, schema: Json) -> SafeString:
        match schema:
            case {"$ref": str(address)}:
                return self._named(address.rpartition("/")[2])
            case {"anyOf": choices}:
                return format_html_join(" or ", "{}", ([self.words(choice)] for choice in choices))
            case {"enum": values}:
                return format_html_join(", ", "<code>{}</code>", ([value] for value in values))
            case {"prefixItems": parts}:
                return format_html("[{}]", format_html_join(", ", "{}", ([self.words(part)] for part in parts)))
            case {"items": dict(item)} if item:
                return format_html("list of {}", self.words(item))
            case {"additionalProperties": dict(value)} if value:
                return format_html("map of {}", self.words(value))
        return format_html("{}", schema.get("format") or schema.get("type", "anything"))

    def _named(self, name: str) -> SafeString:
        if "properties" not in self.schemas[name]:
            return self.words(self.schemas[name])
        if name not in self.linked:
            self.linked.append(name)
        return format_html('<a href="#{0}">{0}</a>', name)

    def objects(self) -> list[Json]:
        """Describing one object may link to more, which the loop then comes to."""
        described = [
            {"name": name, "about": self.schemas[name].get("description"), "fields": list(self._fields(name))}
            for name in self.linked
        ]
        return sorted(described, key=lambda each: each["name"])

    def _fields(self, name: str) -> Iterator[Entry]:
        for field, schema in self.schemas[name]["properties"].items():
            yield Entry(field, self.words(schema), schema.get("description", ""))


def _call(method: str, path: str, operation: Json, types: Types) -> Json:
    bodies = operation.get("requestBody", {}).get("content", {})
    return {
        "method": method.upper(),
        "path": path,
        "summary": operation["summary"],
        "about": operation["description"],
        "parameters": [
            Entry(each["name"], types.words(each["schema"]), _limits(each["schema"]), not each["required"])
            for each in operation["parameters"]
        ],
        "bodies": [Entry(kind, types.words(body["schema"])) for kind, body in bodies.items()],
        "answers": [
            Entry(str(status), types.words(answer["content"]["application/json"]["schema"]), answer["description"])
            for status, answer in sorted(operation["responses"].items())
        ],
    }


def _limits(schema: Json) -> str:
    limits = [f"{key.capitalize()} {schema[key]:,}." for key in ("minimum", "maximum", "default") if key in schema]
    return " ".join([schema.get("description", ""), *limits]).strip()
