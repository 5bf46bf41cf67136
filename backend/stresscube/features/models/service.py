import orjson
from sqlalchemy.orm import Session

from stresscube import records
from stresscube.cache import Cache
from stresscube.db import Database, now
from stresscube.engine import fitting
from stresscube.engine.document import to_document
from stresscube.engine.errors import InputError
from stresscube.engine.fitting import Fit, FitOptions
from stresscube.engine.history import History
from stresscube.engine.model import Model
from stresscube.engine.progress import Progress
from stresscube.errors import ConflictError
from stresscube.features.accounts.schemas import User
from stresscube.features.datasets import service as datasets
from stresscube.features.datasets.tables import DatasetRow
from stresscube.features.models import storage
from stresscube.features.models.schemas import FitRequest, RefitRequest
from stresscube.features.models.tables import ModelRow
from stresscube.features.runs.tables import RunRow
from stresscube.jobs import lifecycle
from stresscube.jobs.runner import Save

# Besides saving the decoding, this keeps the objects on which the engine caches its tables.
_models = Cache[Model](8)
_fits = Cache[Fit](2)

_REFITTED = ", refitted"


def request_fit(session: Session, user: User, request: FitRequest, refit_of: str | None = None) -> ModelRow:
    dataset = records.referenced(session, DatasetRow, request.dataset_id, "dataset_id")
    datasets.check_fit(request, dataset)
    row = ModelRow(
        name=request.name or dataset.name,
        author_id=user.id,
        dataset_id=dataset.id,
        refit_of=refit_of,
        options=request.model_dump(mode="json", include=set(FitOptions.model_fields)),
    )
    return lifecycle.enqueue(session, row)


def request_refit(session: Session, user: User, id: str, changes: RefitRequest) -> ModelRow:
    old = records.find(session, ModelRow, id)
    if old.dataset_id is None or old.options is None:
        raise ConflictError(why_no_fit(old))
    dataset_id = changes.dataset_id or records.find(session, DatasetRow, old.dataset_id).latest_id
    # An end date that stayed would shut the newer data out.
    kept = old.options if dataset_id == old.dataset_id else old.options | {"end": None}
    name = changes.name or records.default_name(old.name.removesuffix(_REFITTED) + _REFITTED)
    request = kept | changes.model_dump(exclude_unset=True) | {"name": name, "dataset_id": dataset_id}
    return request_fit(session, user, FitRequest.model_validate(request), refit_of=id)


def work(database: Database, id: str, progress: Progress) -> Save:
    with database.session() as session:
        row = records.find(session, ModelRow, id)
        assert row.dataset_id is not None, "an imported model is never queued"
        history, options = datasets.load(session, row.dataset_id), FitOptions.model_validate(row.options)
    fit = fitting.fit_model(history, options, progress=progress)
    columns = storage.encode_fit(fit)
    return lambda session: records.fill(session, ModelRow, id, **columns)


def import_model(session: Session, user: User, model: Model, name: str | None) -> ModelRow:
    row = ModelRow(
        name=name or "Imported model",
        author_id=user.id,
        status="done",
        progress=1.0,
        finished_at=now(),
        **storage.encode(model),
    )
    return records.add(session, row)


def load(session: Session, id: str, dof: float | None = None) -> Model:
    """The model that a request's `model_id` names, under another copula if `dof` is given."""
    row = records.referenced(session, ModelRow, id, "model_id")
    if not row.done:
        raise InputError(lifecycle.why_not_done(row), ("model_id",))
    model = _models.get(id, lambda: storage.decode(row))
    return model if dof is None else _models.get((id, dof), lambda: model.with_dof(dof))


def why_no_fit(row: ModelRow) -> str:
    return f"The model “{row.name}” was imported, so it has no data or fit behind it."


def load_fit(session: Session, id: str) -> Fit:
    """The model that a request's `model_id` names, with all that its fit found."""
    model, row = load(session, id), records.find(session, ModelRow, id)
    if row.dataset_id is None:
        raise InputError(why_no_fit(row), ("model_id",))
    return _fits.get(id, lambda: storage.decode_fit(row, model))


def load_history(session: Session, id: str) -> History | None:
    """The dataset that the model was fitted on, whole; None for an imported model."""
    dataset_id = records.find(session, ModelRow, id).dataset_id
    return datasets.load(session, dataset_id) if dataset_id else None


def export(session: Session, id: str) -> bytes:
    return orjson.dumps(to_document(load(session, id)))


def delete(session: Session, id: str) -> None:
    records.require_unused(session, records.find(session, ModelRow, id), RunRow, RunRow.model_id == id)
    lifecycle.remove(session, ModelRow, id)
