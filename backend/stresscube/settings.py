"""What an operator can set, each as an environment variable that starts with STRESSCUBE_."""

import re
from importlib.metadata import version
from pathlib import Path
from typing import Annotated, Literal
from urllib.parse import urlsplit

from platformdirs import user_data_path
from pydantic import Field, SecretStr, ValidationInfo, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

VERSION = version("stresscube")

_SCHEMES = {
    "database_url": ("postgresql", "postgres", "postgresql+psycopg", "sqlite"),
    "broker_url": ("redis", "rediss"),
    "public_url": ("https", "http"),
    "oidc_issuer": ("https", "http"),
}


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix="STRESSCUBE_", env_ignore_empty=True, frozen=True, hide_input_in_errors=True
    )

    data_dir: Path = Field(default_factory=lambda: user_data_path("stresscube", appauthor=False))
    database_url: str | None = Field(default=None, repr=False)
    broker_url: str | None = Field(default=None, repr=False)
    queue: str = "stresscube"
    admin_token: SecretStr | None = None
    public_url: str | None = None
    allowed_hosts: Annotated[tuple[str, ...], NoDecode] = Field(
        default=(), description="Further names by which the server is reached, separated by commas."
    )
    log_format: Literal["json", "text"] | None = Field(
        default=None, description="Unless set, text on a terminal and JSON elsewhere."
    )
    log_level: Literal["debug", "info", "warning", "error"] | None = Field(
        default=None, description="Unless set, info, without the lines for requests on a terminal."
    )
    threads: int | None = Field(default=None, ge=1)
    job_timeout: float = Field(
        default=30, ge=1, description="Seconds of silence after which a job counts as lost."
    )
    split_seconds: float = Field(
        default=3, ge=0, description="Idle workers help with a stage that would take one core this long."
    )
    jobs_per_user: int = Field(default=100, ge=1, description="The most that may be queued or running.")
    keep_scenarios_days: int | None = Field(
        default=None, ge=1, description="If set, older scenario sets are pruned."
    )
    sign_in_hours: float = Field(default=14 * 24, gt=0, le=366 * 24)
    oidc_issuer: str | None = None
    oidc_client_id: str | None = Field(default=None, validate_default=True)
    oidc_client_secret: SecretStr | None = None
    oidc_role: Literal["viewer", "economist"] | None = Field(
        default=None, description="For someone whom the provider knows and nobody has invited."
    )

    @field_validator("oidc_client_id")
    @classmethod
    def _comes_with_issuer(cls, id: str | None, info: ValidationInfo) -> str | None:
        if "oidc_issuer" in info.data and (id is None) != (info.data["oidc_issuer"] is None):
            raise ValueError("set both it and STRESSCUBE_OIDC_ISSUER, or neither")
        return id

    @field_validator(*_SCHEMES)
    @classmethod
    def _known_scheme(cls, url: str | None, info: ValidationInfo) -> str | None:
        schemes = _SCHEMES[info.field_name or ""]
        if url is not None and url.partition("://")[0] not in schemes:
            raise ValueError(f"it must start with {' or '.join(f'{scheme}://' for scheme in schemes)}")
        return url

    @field_validator("public_url")
    @classmethod
    def _names_a_host(cls, url: str | None) -> str | None:
        if url is not None and (not urlsplit(url).hostname or urlsplit(url).port == 0):
            raise ValueError("it must name a host, as in https://stresscube.example.com")
        return url

    @field_validator("allowed_hosts", mode="before")
    @classmethod
    def _host_names(cls, given: str | tuple[str, ...]) -> tuple[str, ...]:
        names = tuple(given.replace(",", " ").split() if isinstance(given, str) else given)
        if not all(re.fullmatch(r"[\w.-]+", name, re.ASCII) for name in names):
            raise ValueError("it must list whole host names, with no scheme, port or wildcard")
        return names

    @field_validator("log_format", "log_level", mode="before")
    @classmethod
    def _in_either_case(cls, word: str | None) -> str | None:
        return word and word.lower()

    def address(self, host: str, port: int) -> str:
        """Where a browser finds a server that listens on this host and port."""
        if self.public_url:
            return self.public_url.rstrip("/")
        host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
        return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
