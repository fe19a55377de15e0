"""The page's sign-in. The key goes into a cookie that scripts cannot read, so that charts and downloads work too."""

from typing import Annotated

from fastapi import Request, Response
from pydantic import Field

from windram.api.access import SESSION_COOKIE
from windram.api.dependencies import CallerRights
from windram.api.keyring import Keyring
from windram.api.routing import family_router
from windram.model import Input, Output

router = family_router("Page", "/session")


class SignIn(Input):
    key: Annotated[str, Field(max_length=1000)]


class Session(Output):
    signed_in: bool
    read_only: bool


@router.post("", status_code=204, include_in_schema=False)
async def sign_in(given: SignIn, http: Request, response: Response) -> None:
    keyring: Keyring = http.app.state.keyring
    key = given.key.strip()
    await keyring.rights_of(key)
    secure = http.url.scheme == "https"
    response.set_cookie(SESSION_COOKIE, key, path=_cookie_path(http), httponly=True, samesite="strict", secure=secure)


@router.get("", include_in_schema=False)
async def get_session(rights: CallerRights) -> Session:
    return Session(signed_in=rights.key_id != "", read_only=rights.read_only)


@router.delete("", status_code=204, include_in_schema=False)
async def sign_out(http: Request, response: Response) -> None:
    response.delete_cookie(SESSION_COOKIE, path=_cookie_path(http))


def _cookie_path(http: Request) -> str:
    """Under a mount, the key must not go to the host's other applications."""
    return f"{http.scope.get('root_path', '')}/"
