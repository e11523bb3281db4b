"""The team's file: where the service is, how people log in, and who has which role."""

import ipaddress
import os
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from orsched.model import InputError, records
from orsched.model.fields import as_name, as_names, settle

TEAM_VARIABLE = "ORSCHED_TEAM"  # in the environment, it stands in for --team
PLANNER, WALL, VIEWER = "planner", "wall", "viewer"
EVERYONE = "*"
_AUTH_KEYS = ("client_id", "client_secret", "server_metadata_url", "cookie_secret")
_SHORTEST_SECRET = 32


class User(NamedTuple):
    """Someone who has logged in. They have no `role` if the team's file does not name them."""

    name: str
    role: str | None


@dataclass(frozen=True)
class Proxy:
    """The headers in which a proxy names the user, and lists their groups with commas between."""

    user_header: str
    groups_header: str | None = None

    def __post_init__(self) -> None:
        for name in ("user_header", "groups_header"):
            settle(self, name, as_name, "proxy")


@dataclass(frozen=True)
class Team:
    """Each role lists e-mail addresses, "claim:value" or EVERYONE. `auth` is Streamlit's section of that name."""

    address: str
    planners: tuple[str, ...]
    viewers: tuple[str, ...] = ()
    walls: tuple[str, ...] = ()
    auth: Mapping[str, Any] | None = field(default=None, repr=False)
    proxy: Proxy | None = None

    def __post_init__(self) -> None:
        for name in ("planners", "viewers", "walls"):
            object.__setattr__(self, name, as_names(getattr(self, name), name))
        parts = urlsplit(as_name(self.address, "address"))
        if not parts.hostname or parts.scheme not in ("https", *["http"] * is_loopback(parts.hostname)):
            raise InputError(f"address must begin with https://, as patient details pass through it: {self.address}.")
        if (self.auth is None) == (self.proxy is None):
            raise InputError("It needs one way to log in: either an [auth] section or a [proxy] section.")
        if self.auth is not None:
            _require_usable(records.as_mapping(self.auth, "[auth]"))

    @property
    def host(self) -> str:
        return urlsplit(self.address).hostname or ""

    @property
    def secrets(self) -> dict[str, Any]:
        """As Streamlit's log-in wants them."""
        return (
            {"auth": {"redirect_uri": f"{self.address.rstrip('/')}/oauth2callback", **self.auth}} if self.auth else {}
        )

    def user(self, claims: Mapping[str, Any]) -> User:
        """A wall comes before a viewer, so that a display's account does not become a viewer through EVERYONE."""
        email = claims.get("email") if claims.get("email_verified") not in (False, "false") else None
        own = {EVERYONE, *([str(email).casefold()] if email and ":" not in str(email) else [])}
        for claim, value in claims.items() if email else (pair for pair in claims.items() if pair[0] != "email"):
            own |= {f"{claim}:{one}".casefold() for one in (value if isinstance(value, list) else [value])}
        roles = (PLANNER, self.planners), (WALL, self.walls), (VIEWER, self.viewers)
        role = next((role for role, names in roles if own.intersection(map(str.casefold, names))), None)
        return User(str(email or claims.get("preferred_username") or claims.get("sub")), role)


def read_team(path: Path) -> Team:
    try:
        data = tomllib.loads(path.read_text(encoding="utf-8-sig"))
        if "proxy" in data:
            data["proxy"] = records.load(Proxy, data["proxy"], "[proxy]", strict=True)
        return records.load(Team, data, "It", strict=True)
    except OSError as error:
        raise InputError(f"Cannot read the team's file {path}: {error.strerror}.") from None
    except ValueError as error:  # bad TOML, bad UTF-8, a bad address, and InputError
        raise InputError(f"The team's file {path} cannot be used. {error}") from None


@cache
def current_team() -> Team | None:
    """Read once, as the server starts. With none there is no log-in."""
    return read_team(Path(path)) if (path := os.environ.get(TEAM_VARIABLE)) else None


def is_loopback(host: str | None) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return False


def _require_usable(auth: Mapping[str, Any]) -> None:
    for key in _AUTH_KEYS:
        as_name(auth.get(key), f"[auth]: {key}")
    if len(str(auth["cookie_secret"])) < _SHORTEST_SECRET:
        raise InputError(f"[auth]: cookie_secret must be a random text of at least {_SHORTEST_SECRET} characters.")
    if not find_spec("authlib"):
        raise InputError('[auth] needs more packages. Install them with: pip install ".[login]"')
