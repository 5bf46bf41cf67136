"""What FastAPI cannot tell from the routes, and a client must know."""

from typing import Any

from stresscube.web import problems

_DESCRIPTION = """\
Send `Authorization: Bearer` with an API token. The application's own pages use a sign-in cookie instead.

- **Errors** are RFC 9457 problem documents. `detail` names the cause, and `errors` the fields at fault.
- **Bodies** may hold no unknown field. Null for an optional field means its default.
- **Lists** of stored things have `items`, newest first, and `total`. They take `limit` and `offset`.
- **Models, runs and studies are jobs.** Starting one answers 202. Then ask for it with `wait` until its
  `status` is `done`, `failed` or `cancelled`.
- **Every reply** has `X-Request-ID`, by which the server's log knows the request.
- **An edit** needs `If-Match` with the `ETag` of the revision that it was made to.
"""

_SUCCESSES = {
    "200": "Done.",
    "201": "Created.",
    "202": "Accepted. The work goes on in the background.",
    "204": "Done, with nothing to show.",
    "303": "The browser is sent on.",
}
_PROBLEM = {problems.MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}}
_ETAG = {"description": "The revision, for If-Match.", "required": True, "schema": {"type": "string"}}
_HYPHENATED = ("sign ins", "sign in methods", "single sign on", "revoke sign in")


def _summary(operation_id: str) -> str:
    words = operation_id.replace("_", " ")
    for phrase in _HYPHENATED:
        words = words.replace(phrase, phrase.replace("sign ", "sign-"))
    return words.capitalize()


def _refusals(path: str, operation: dict[str, Any], edits: bool) -> dict[str, str]:
    guarded, has_body = "security" in operation, "requestBody" in operation
    has_query = any(parameter["in"] != "path" for parameter in operation.get("parameters", ()))
    cases = [
        ("401", guarded, "There is no valid token or sign-in."),
        ("403", guarded, "The user may not do this."),
        ("404", "{" in path, "The address names nothing."),
        ("412", edits, "There is a newer revision than the one in If-Match."),
        ("413", has_body, "The body is too large."),
        ("422", has_body or has_query, "The input cannot be used."),
        ("428", edits, "If-Match is missing."),
        ("default", True, "Another refusal, such as 409 (a conflict), 429 (too many) or 503 (try again)."),
    ]
    return {status: reason for status, applies, reason in cases if applies}


def _is_numbered(response: dict[str, Any], shapes: dict[str, Any]) -> bool:
    """Those are the views whose `revision` is their own."""
    named = response.get("content", {}).get("application/json", {}).get("schema", {}).get("$ref")
    fields = shapes[named.rpartition("/")[2]].get("properties", {}) if named else {}
    return "ETag" in fields.get("revision", {}).get("description", "")


def _allow_for_ready(stream: dict[str, Any]) -> None:
    """The first event of a stream has an empty object for its data."""
    data = stream["itemSchema"]["properties"]["data"]
    data["contentSchema"] = {"anyOf": [data["contentSchema"], {"type": "object", "maxProperties": 0}]}


def complete(schema: dict[str, Any]) -> dict[str, Any]:
    schema["info"]["description"] = _DESCRIPTION
    for path, operations in schema["paths"].items():
        for operation in operations.values():
            operation["summary"] = _summary(operation["operationId"])
            # The route takes it as optional, so as to answer 428 and not 422.
            conditions = [each for each in operation.get("parameters", ()) if each["name"] == "if-match"]
            for header in conditions:
                header.update(required=True, schema={"type": "string", "examples": ['"1"']})
            responses = operation["responses"]
            for status in responses.keys() & _SUCCESSES:
                responses[status]["description"] = _SUCCESSES[status]
                if _is_numbered(responses[status], schema["components"]["schemas"]):
                    responses[status]["headers"] = {"ETag": _ETAG}
                if stream := responses[status].get("content", {}).get("text/event-stream"):
                    _allow_for_ready(stream)
            # FastAPI would file an error's shape under the media type of the route's success.
            del responses["default"]
            for status, reason in _refusals(path, operation, bool(conditions)).items():
                responses[status] = {"description": reason, "content": _PROBLEM}
    return schema
