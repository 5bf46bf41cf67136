"""Tables go through the intake. JSON is the body that the REST routes take, so that it loses nothing."""

import dataclasses
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import PurePosixPath
from typing import Any

from pydantic import TypeAdapter, ValidationError

from stresscube import intake, records
from stresscube.engine.errors import InputError
from stresscube.engine.model import Model
from stresscube.engine.scenarios.summary import UNITS
from stresscube.features.exchange.schemas import Format, ImportedHypercube, ImportedPortfolio, Layout
from stresscube.features.hypercubes.schemas import HypercubeBody
from stresscube.features.portfolios.schemas import PortfolioBody, Position
from stresscube.intake import FileOptions, HypercubeOptions, PublishedPath
from stresscube.intake.decoding import Text
from stresscube.intake.formats import blaming_the_file
from stresscube.intake.json_files import is_json_object, open_json
from stresscube.intake.json_limits import first_fault_validator

_POSITION: TypeAdapter[Position] = TypeAdapter(Position)


def _json_in(content: bytes | str, options: FileOptions | None) -> Text | None:
    with blaming_the_file():
        return open_json(content, options.encoding if options else None) if is_json_object(content) else None


def _name_of(filename: str) -> str | None:
    return records.default_name(PurePosixPath(filename).stem) or None


@contextmanager
def _as_fault_of_the_file() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(str(error), ("file",)) from None
    except ValidationError as error:
        fault = error.errors()[0]
        words = " ".join(str(key + 1) if isinstance(key, int) else key for key in fault["loc"])
        raise InputError(f"{words or 'The file'}: {fault['msg']}.", ("file",)) from None


def _reference(path: PublishedPath, model: Model | None) -> dict[str, Any]:
    """In the unit of the fans, if the model can say where today is."""
    unit, values = path.unit, path.values
    if model is not None and path.moves is not None:
        unit, values = UNITS[model.factors[model.index(path.factor)].kind], path.moves
    points = [{"step": step, "equals": value} for step, value in zip(path.steps, values, strict=True)]
    return {"factor": path.factor, "unit": unit, "between": "straight", "points": points}


def import_hypercube(
    content: bytes | str, filename: str, options: HypercubeOptions | None, model: Model | None
) -> ImportedHypercube:
    if document := _json_in(content, options):
        # Other JSON is left to the intake, which takes more shapes and says what is wrong.
        with suppress(ValidationError, InputError):
            body: HypercubeBody = first_fault_validator(HypercubeBody).validate_json(document.utf8)
            body.to_engine()
            return ImportedHypercube(hypercube=body, paths=[], notes=list(document.notes))
    reading = intake.read_hypercube(content, filename, options, model)
    shown = [path for path in reading.paths if not path.core and path.in_model is not False]
    told = {"name": reading.name or _name_of(filename), "story": reading.story}
    fields = (
        dataclasses.asdict(reading.hypercube) | told | {"reference": [_reference(p, model) for p in shown]}
    )
    with _as_fault_of_the_file():
        body = HypercubeBody.model_validate(fields)
    return ImportedHypercube(hypercube=body, paths=list(reading.paths), notes=list(reading.notes))


def export_hypercube(body: HypercubeBody, format: Format, layout: Layout) -> bytes:
    if format == "json":
        return body.model_dump_json(indent=2, exclude_none=True).encode()
    return intake.write_hypercube(body.to_engine(), format, name=body.name, story=body.story, layout=layout)


def import_portfolio(
    content: bytes | str, filename: str, options: FileOptions | None, model: Model | None
) -> ImportedPortfolio:
    if document := _json_in(content, options):
        with _as_fault_of_the_file():
            body: PortfolioBody = first_fault_validator(PortfolioBody).validate_json(document.utf8)
            if model:
                body.to_engine().check(model)
        return ImportedPortfolio(portfolio=body, notes=list(document.notes))
    check = (lambda row: _POSITION.validate_python(row).check(model)) if model else None
    table = intake.read_positions(content, filename, options, check)
    body = PortfolioBody.model_validate({"name": _name_of(filename), "positions": table.rows})
    return ImportedPortfolio(portfolio=body, notes=list(table.notes))


def export_portfolio(body: PortfolioBody, format: Format) -> bytes:
    if format == "json":
        return body.model_dump_json(indent=2, exclude_none=True).encode()
    return intake.write_positions(body.model_dump(mode="json")["positions"], format)
