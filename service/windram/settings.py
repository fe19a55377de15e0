"""Settings, read from `WINDRAM_*` environment variables."""

import re
from typing import Annotated, Literal

from pydantic import Field, SecretStr, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from windram.origins import require_origin

MEBIBYTE = 2**20


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix="WINDRAM_", env_ignore_empty=True, hide_input_in_errors=True, frozen=True
    )

    database_url: SecretStr = SecretStr("sqlite:///windram.db")
    api_key: SecretStr | None = None
    cors_origins: Annotated[list[str], NoDecode] = []
    webhook_origins: Annotated[list[str], NoDecode] = []
    root_path: str = ""
    max_body_mib: int = Field(default=32, ge=1)
    max_upload_mib: int = Field(default=256, ge=1)
    max_queued_jobs: int = Field(default=100, ge=1)
    job_retention_days: float | None = Field(default=None, gt=0, le=36_500)
    job_stall_seconds: float = Field(default=600, ge=1)
    worker_timeout_seconds: float = Field(default=15, ge=2)
    log_level: Literal["debug", "info", "warning", "error"] = "info"

    @field_validator("cors_origins", "webhook_origins", mode="before")
    @classmethod
    def _split_at_commas(cls, origins: object) -> object:
        if isinstance(origins, str):
            return [origin.strip().rstrip("/") for origin in origins.split(",") if origin.strip()]
        return origins

    @field_validator("webhook_origins")
    @classmethod
    def _as_origins(cls, origins: list[str]) -> list[str]:
        return [require_origin(origin) for origin in origins]

    @field_validator("root_path")
    @classmethod
    def _as_prefix(cls, path: str) -> str:
        if not re.fullmatch(r"(/[A-Za-z0-9_~-][A-Za-z0-9._~-]*)*/?", path):
            raise ValueError("give a path such as /windram")
        return path.rstrip("/")
