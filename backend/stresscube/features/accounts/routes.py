import datetime
import secrets
from typing import Annotated, Literal
from urllib.parse import quote

from fastapi import APIRouter, Depends, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import RedirectResponse

from stresscube import records
from stresscube.errors import NotSignedInError
from stresscube.features.accounts import oidc, service, users
from stresscube.features.accounts.access import (
    COOKIE,
    Administrator,
    Reader,
    guarded_router,
    require_own_origin,
)
from stresscube.features.accounts.schemas import (
    GRANTS,
    Acceptance,
    Credential,
    Invitation,
    InvitedUser,
    IssuedToken,
    Me,
    Methods,
    NewToken,
    NewUser,
    PasswordChange,
    SignIn,
    User,
    UserChange,
)
from stresscube.features.accounts.service import SignedIn, Visit
from stresscube.features.accounts.tables import UserRow
from stresscube.features.dependencies import Address, Config, Db, Paged
from stresscube.web.bodies import CheckedRoute
from stresscube.web.schemas import Page
from stresscube.web.security import behind_tls

router = APIRouter(
    prefix="/auth", tags=["auth"], route_class=CheckedRoute, dependencies=[Depends(require_own_origin)]
)
own_router = guarded_router("/auth")
user_router = guarded_router("/users")

_FLOW_COOKIE, _FLOW_SECONDS = "stresscube_sign_on", 600
_CALLBACK = "/api/v1/auth/oidc/callback"


async def _visit(request: Request, settings: Config) -> Visit:
    address, life = (
        request.client.host if request.client else "",
        datetime.timedelta(hours=settings.sign_in_hours),
    )
    return Visit(address, request.headers.get("user-agent", ""), life)


Visiting = Annotated[Visit, Depends(_visit)]


def _set_cookie(
    request: Request,
    response: Response,
    name: str,
    value: str,
    seconds: float,
    site: Literal["lax", "strict"],
) -> None:
    # A browser's origin shows TLS even where the proxy does not.
    from_tls = request.headers.get("origin", "").startswith("https:")
    secure = from_tls or behind_tls(request.scope, request.app.state.settings)
    response.set_cookie(name, value, max_age=int(seconds), httponly=True, samesite=site, secure=secure)


def _me(user: User) -> Me:
    return Me(**user.model_dump(include=set(User.model_fields)), permissions=list(GRANTS[user.role]))


def _welcome(request: Request, response: Response, visit: Visit, signed_in: SignedIn) -> Me:
    request.state.user = signed_in.user
    _set_cookie(request, response, COOKIE, signed_in.cookie, visit.life.total_seconds(), "strict")
    return _me(signed_in.user)


@router.get("/methods")
async def get_sign_in_methods(settings: Config) -> Methods:
    return Methods(single_sign_on=settings.oidc_issuer is not None)


@router.post("/sign-in")
def sign_in(
    body: SignIn, request: Request, response: Response, visit: Visiting, database: Db, settings: Config
) -> Me:
    """Trade a password, a one-time link's token or the administrator's token for a cookie."""
    return _welcome(request, response, visit, service.sign_in(database, settings, body, visit))


@own_router.get("/me")
async def get_me(user: Reader) -> Me:
    return _me(user)


@router.post("/sign-out", status_code=204)
def sign_out(request: Request, response: Response, database: Db) -> None:
    with database.session() as session:
        service.sign_out(session, request.cookies.get(COOKIE, ""))
    response.delete_cookie(COOKIE)


@router.post("/invitation")
def read_invitation(body: Invitation, database: Db) -> User:
    """Whom an invitation is for. This does not use it up."""
    with database.session() as session:
        return User.model_validate(service.invited(session, body.token))


@router.post("/accept")
def accept_invitation(
    body: Acceptance, request: Request, response: Response, visit: Visiting, database: Db
) -> Me:
    """Choose a password and sign in."""
    return _welcome(request, response, visit, service.accept(database, body, visit))


@own_router.put("/password", status_code=204)
def change_password(body: PasswordChange, user: Reader, visit: Visiting, database: Db) -> None:
    """Needs a cookie, and ends the user's other sign-ins."""
    service.change_password(database, user, body, visit)


def _back_to_sign_in(error: NotSignedInError) -> Response:
    return RedirectResponse(f"/sign-in?error={quote(str(error))}", 303)


@router.get("/oidc/start", status_code=303, response_class=RedirectResponse)
async def start_single_sign_on(request: Request, address: Address, settings: Config) -> Response:
    """Sends a browser to the identity provider."""
    secret = secrets.token_urlsafe(32)
    try:
        response = RedirectResponse(await oidc.authorization_url(settings, secret, address + _CALLBACK), 303)
    except NotSignedInError as error:
        return _back_to_sign_in(error)
    # A strict cookie would not come back from the provider's site.
    _set_cookie(request, response, _FLOW_COOKIE, secret, _FLOW_SECONDS, "lax")
    return response


@router.get("/oidc/callback", status_code=303, response_class=RedirectResponse)
async def end_single_sign_on(
    request: Request,
    visit: Visiting,
    address: Address,
    database: Db,
    settings: Config,
    code: str = "",
    state: str = "",
) -> Response:
    """Sends the browser to the first page, or to /sign-in?error=… with the cause."""

    def admit(claims: oidc.Claims) -> SignedIn:
        with database.session() as session:
            return service.admit(session, oidc.user_of(session, settings, claims), visit, "single sign-on")

    response: Response = RedirectResponse("/", 303)
    try:
        if not code:
            raise NotSignedInError("The identity provider did not sign you in.")
        secret = request.cookies.get(_FLOW_COOKIE, "")
        claims = await oidc.claims(settings, secret, address + _CALLBACK, code, state)
        _welcome(request, response, visit, await run_in_threadpool(admit, claims))
    except NotSignedInError as error:
        response = _back_to_sign_in(error)
    response.delete_cookie(_FLOW_COOKIE)
    return response


@user_router.post("", status_code=201)
def create_user(body: NewUser, address: Address, database: Db, _: Administrator) -> InvitedUser:
    """No mail is sent: pass the invitation on yourself."""
    with database.session() as session:
        return users.create(session, body, address)


@user_router.get("")
def list_users(paging: Paged, database: Db, _: Administrator) -> Page[User]:
    with database.session() as session:
        return records.page(session, UserRow, paging, User.model_validate)


@user_router.get("/{id}")
def get_user(id: str, database: Db, actor: Reader) -> User:
    """Oneself, or anyone for an administrator. The same holds for tokens and sign-ins."""
    with database.session() as session:
        return User.model_validate(users.find_managed(session, actor, id))


@user_router.patch("/{id}")
def change_user(id: str, body: UserChange, database: Db, actor: Administrator) -> User:
    """Users are deactivated and never deleted, since the record names them."""
    with database.session() as session:
        return users.change(session, actor, id, body)


@user_router.post("/{id}/invitation", status_code=201)
def invite_user(id: str, address: Address, database: Db, _: Administrator) -> InvitedUser:
    """A new link in place of the last, also for a forgotten password."""
    with database.session() as session:
        return users.invite(session, id, address)


@user_router.post("/{id}/tokens", status_code=201)
def issue_token(id: str, body: NewToken, database: Db, actor: Reader) -> IssuedToken:
    with database.session() as session:
        return users.issue_token(session, actor, id, body)


@user_router.get("/{id}/tokens")
def list_tokens(id: str, paging: Paged, database: Db, actor: Reader) -> Page[Credential]:
    with database.session() as session:
        return users.credentials(session, actor, id, "api", paging)


@user_router.delete("/{id}/tokens/{token_id}", status_code=204)
def revoke_token(id: str, token_id: str, database: Db, actor: Reader) -> None:
    with database.session() as session:
        users.revoke(session, actor, id, "api", token_id)


@user_router.get("/{id}/sign-ins")
def list_sign_ins(id: str, paging: Paged, database: Db, actor: Reader) -> Page[Credential]:
    with database.session() as session:
        return users.credentials(session, actor, id, "session", paging)


@user_router.delete("/{id}/sign-ins/{sign_in_id}", status_code=204)
def revoke_sign_in(id: str, sign_in_id: str, database: Db, actor: Reader) -> None:
    with database.session() as session:
        users.revoke(session, actor, id, "session", sign_in_id)
