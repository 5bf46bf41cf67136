"""Revisions over HTTP: the ETag is the revision's number."""

from typing import Annotated, TypeVar

from fastapi import Depends, Header, Query, Response

from stresscube.errors import PreconditionRequiredError, StaleError
from stresscube.features.revisions.schemas import Numbered
from stresscube.web.schemas import Count

Shown = TypeVar("Shown", bound=Numbered)


def tagged(response: Response, view: Shown) -> Shown:
    response.headers["ETag"] = f'"{view.revision}"'
    return view


async def _edited_revision(
    if_match: Annotated[str | None, Header(description="The ETag of the revision edited.")] = None,
) -> int:
    if if_match is None:
        raise PreconditionRequiredError("Send the header If-Match with the ETag of the revision you edited.")
    # A proxy that compresses a response marks its ETag as weak.
    number = if_match.strip().removeprefix("W/").strip('"')
    if not (number.isascii() and number.isdigit() and len(number) < 10):
        raise StaleError('If-Match names no revision. It should be an ETag such as "3".')
    return int(number)


EditedRevision = Annotated[int, Depends(_edited_revision)]
ChosenRevision = Annotated[Count | None, Query(description="By default, the latest.")]
