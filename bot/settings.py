"""The operator's settings, from the environment or from `.env` in the working directory."""

import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import time
from functools import lru_cache
from ipaddress import IPv4Network, IPv6Network, ip_network
from pathlib import Path
from typing import Annotated, Any, Literal
from urllib.parse import urlsplit

from pydantic import (
    AliasChoices,
    Field,
    PlainValidator,
    SecretStr,
    ValidationError,
    ValidationInfo,
    field_validator,
)
from pydantic_settings import BaseSettings, SettingsConfigDict
from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from bot.i18n import language_for
from bot.readers.formats.text import encoding_of_settings
from rules.findings import Finding, Refused, finding, refusal

PREFIX = "BONDVOTE_"
TOKEN = re.compile(r"(?<![0-9])[0-9]+:[A-Za-z0-9_-]+")
WEBHOOK_PATH = "/telegram"

TEXT_KINDS = ("code", "invitation", "reminder", "receipt", "result", "notice", "linked", "struck", "mandate")

_MAIL_ADDRESS = r"^[A-Za-z0-9._%+-]+@[A-Za-z0-9.-]+$"
_SQLITE_URL = re.compile(r"sqlite(\+aiosqlite)?:///")
_POSTGRES_URL = re.compile(r"postgres(ql)?(\+\w+)?://")
_WEBHOOK_SECRET = re.compile(r"[A-Za-z0-9_-]{16,256}")  # whoever guesses it can vote as anyone


def _location(given: object) -> Path | URL:
    if isinstance(given, URL):
        return given
    text = str(given).strip()
    # With a second @, a part of the password would be taken for the host, and shown.
    if _POSTGRES_URL.match(text) and text.count("@") <= 1:
        with suppress(ArgumentError):
            return make_url(text)
    path = _SQLITE_URL.sub("", text, count=1)
    if "://" in path or "password=" in path or path in {"", ":memory:"}:
        raise ValueError("neither a file nor a PostgreSQL database")
    return Path(path).expanduser()


Most = Annotated[int | None, Field(ge=1, lt=2**31)]  # none leaves a sign-in limit at its default


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix=PREFIX,
        env_file=".env",
        env_file_encoding="utf-8-sig",  # Notepad starts a file with a byte order mark
        env_ignore_empty=True,
        extra="ignore",
        frozen=True,
        hide_input_in_errors=True,
        populate_by_name=True,
    )

    language: str | None = None  # of the command line; in chat each person has their own
    telegram_token: SecretStr | None = Field(
        default=None, validation_alias=AliasChoices(f"{PREFIX}TELEGRAM_TOKEN", f"{PREFIX}TOKEN")
    )
    telegram_api: str = "https://api.telegram.org"
    telegram_new_bot: str = ""  # the name of a bot that may take this database over from another
    # They are read only when Telegram is called, so that a bad one stops no other command.
    telegram_proxy: str = Field(default="", repr=False)
    https_proxy: str = Field(default="", repr=False, validation_alias="HTTPS_PROXY")
    http_proxy: str = Field(default="", repr=False, validation_alias="HTTP_PROXY")
    all_proxy: str = Field(default="", repr=False, validation_alias="ALL_PROXY")
    no_proxy: str = Field(default="", validation_alias="NO_PROXY")
    webhook_url: str | None = None  # where Telegram posts updates; without one they are polled for
    webhook_secret: SecretStr | None = Field(default=None, validate_default=True)
    database: Annotated[Path | URL, PlainValidator(_location)] = Field(
        default=Path("bondvote.db"), repr=False
    )
    operator: str = Field(default="", pattern=r"^[^\r\n]{0,80}$")  # whom the privacy notice names
    operator_contact: str = Field(default="", pattern=r"^[^\r\n]{0,120}$")
    log_level: Literal["DEBUG", "INFO", "WARNING", "ERROR"] = "INFO"
    send_rate: int = Field(default=30, ge=2)  # messages a second, to everyone together
    chat_send_rate: float = Field(default=1, gt=0, allow_inf_nan=False)  # and to one chat
    web_host: str = Field(default="127.0.0.1", pattern=r"^[A-Za-z0-9.:-]+$")
    web_port: int | None = Field(default=None, ge=0, le=65535)
    web_url: str | None = None  # where people reach the web chat, with a slash at its end
    web_proxies: str = "127.0.0.1,::1"  # whose X-Forwarded-For is believed
    web_upload_mb: int = Field(default=300, ge=1)
    metrics_host: str = Field(default="127.0.0.1", pattern=r"^[A-Za-z0-9.:-]+$")
    metrics_port: int | None = Field(default=None, ge=1, le=65535)  # without one there are no metrics
    limit_wrong_codes: Most = None
    limit_visitors: Most = None
    limit_all_visitors: Most = None
    limit_unused_texts: Most = None
    limit_texts_an_hour: Most = None
    limit_texts_a_day: Most = None
    limit_code_tries: Most = None
    limit_wrong_endings: Most = None
    limit_wrong_endings_a_day: Most = None
    time_stamp_url: str | None = Field(default=None, repr=False)  # it may hold a password
    sender_name: str = Field(default="", pattern=r"^[^\r\n【】]{0,40}$")  # of texts and mails
    sms_gateway: str | None = Field(default=None, repr=False)  # its query may hold a key
    sms_gateway_secret: SecretStr | None = None
    sms_rate: int = Field(default=20, ge=1)
    sms_daily_cap: int = Field(default=100_000, ge=1)
    sms_quiet_hours: str = "21:00-08:00"
    sms_alibaba_key_id: str | None = Field(default=None, repr=False)
    sms_alibaba_key_secret: SecretStr | None = Field(default=None, validate_default=True)
    sms_alibaba_sign_name: str | None = Field(default=None, validate_default=True)
    sms_alibaba_templates: str | None = Field(default=None, validate_default=True)
    sms_alibaba_endpoint: str = "https://dysmsapi.aliyuncs.com"
    smtp_host: str | None = Field(default=None, pattern=r"^[A-Za-z0-9.:-]+$")
    smtp_port: int = Field(default=465, ge=1, le=65535)
    smtp_security: Literal["tls", "starttls", "none"] | None = None  # None: as the host and port suggest
    smtp_from: str | None = Field(default=None, pattern=_MAIL_ADDRESS, validate_default=True)
    smtp_user: str | None = None
    smtp_password: SecretStr | None = None
    smtp_rate: int = Field(default=5, ge=1)
    imap_host: str | None = Field(default=None, pattern=r"^[A-Za-z0-9.:-]+$")
    imap_port: int = Field(default=993, ge=1, le=65535)
    imap_security: Literal["tls", "starttls", "none"] | None = None
    imap_address: str | None = Field(default=None, pattern=_MAIL_ADDRESS, validate_default=True)
    imap_user: str | None = None
    imap_password: SecretStr | None = Field(default=None, validate_default=True)
    imap_seconds: float = Field(default=60, gt=0, le=3600)

    @property
    def quiet_hours(self) -> tuple[time, time] | None:
        return _hours(self.sms_quiet_hours)

    @property
    def alibaba_templates(self) -> dict[str, str]:
        return _templates(self.sms_alibaba_templates or "")

    @property
    def trusted_proxies(self) -> list[IPv4Network | IPv6Network]:
        return _networks(self.web_proxies)

    @field_validator("language")
    @classmethod
    def _ours(cls, tag: str | None) -> str | None:
        if tag and not tag.strip().lower().startswith(("zh", "en")):
            raise ValueError("neither Chinese nor English")
        return language_for(tag.strip()) if tag else None

    @field_validator("web_proxies")
    @classmethod
    def _networks_only(cls, listed: str) -> str:
        _networks(listed)
        return listed

    @field_validator("web_url")
    @classmethod
    def _public_address(cls, address: str | None) -> str | None:
        return address and _base_address(address) + "/"

    @field_validator("telegram_token")
    @classmethod
    def _shaped_like_a_token(cls, token: SecretStr | None) -> SecretStr | None:
        if token is None:
            return None
        if not TOKEN.fullmatch(text := token.get_secret_value().strip()):
            raise ValueError("not a token")
        return SecretStr(text)

    @field_validator("telegram_api")
    @classmethod
    def _api_address(cls, address: str) -> str:
        return _base_address(address).removesuffix("/bot")

    @field_validator("webhook_url")
    @classmethod
    def _webhook_address(cls, given: str | None) -> str | None:
        address = given and _base_address(given)
        return address and (address if urlsplit(address).path else address + WEBHOOK_PATH)

    @field_validator("webhook_secret")
    @classmethod
    def _guards_the_webhook(cls, secret: SecretStr | None, others: ValidationInfo) -> SecretStr | None:
        text = secret.get_secret_value().strip() if secret else ""
        if others.data.get("webhook_url") and not _WEBHOOK_SECRET.fullmatch(text):
            raise ValueError("not a secret")
        return SecretStr(text) if text else None

    @field_validator("sms_gateway")
    @classmethod
    def _gateway_address(cls, address: str | None) -> str | None:
        if address:
            _base_address(address.partition("?")[0])
        return address and address.strip()

    @field_validator("time_stamp_url")
    @classmethod
    def _authority_address(cls, address: str | None) -> str | None:
        if address:
            url = urlsplit(address.strip())
            _base_address(f"{url.scheme}://{url.netloc.rpartition('@')[2]}")
        return address and address.strip()

    @field_validator("sms_alibaba_endpoint")
    @classmethod
    def _endpoint_address(cls, address: str) -> str:
        return _base_address(address if "://" in address else f"https://{address.strip()}")

    @field_validator("sms_quiet_hours")
    @classmethod
    def _hours_only(cls, hours: str) -> str:
        _hours(hours)
        return hours

    @field_validator("sms_alibaba_key_id")
    @classmethod
    def _one_provider(cls, key_id: str | None, others: ValidationInfo) -> str | None:
        if key_id and others.data.get("sms_gateway"):
            raise ValueError("two providers")
        return key_id

    @field_validator("sms_alibaba_key_secret", "sms_alibaba_sign_name", "sms_alibaba_templates", "smtp_from")
    @classmethod
    def _goes_with_its_provider(cls, given: object, others: ValidationInfo) -> object:
        provider = "smtp_host" if others.field_name == "smtp_from" else "sms_alibaba_key_id"
        if others.data.get(provider) and not given:
            raise ValueError("missing")
        return given

    @field_validator("imap_address", "imap_password")
    @classmethod
    def _goes_with_the_mailbox(cls, given: object, others: ValidationInfo) -> object:
        if others.data.get("imap_host") and not given:
            raise ValueError("missing")
        return given

    @field_validator("sms_alibaba_templates")
    @classmethod
    def _of_known_kinds(cls, listed: str | None) -> str | None:
        if listed and not {"code"} <= _templates(listed).keys() <= set(TEXT_KINDS):
            raise ValueError("no template for codes, or one of an unknown kind")
        return listed

    @field_validator("log_level", mode="before")
    @classmethod
    def _in_capitals(cls, level: object) -> str:
        return str(level).strip().upper()


def _base_address(given: str) -> str:
    address = given.strip().rstrip("/")
    url = urlsplit(address)
    # The address is shown in errors, so it may hold no password or token.
    secret = url.username or url.query or url.fragment or TOKEN.search(url.path)
    if url.scheme not in {"http", "https"} or not url.hostname or url.port == 0 or secret:
        raise ValueError("not a base address")
    return address


def _hours(given: str) -> tuple[time, time] | None:
    if given.strip().lower() == "off":
        return None
    found = re.fullmatch(r"(\d\d?)(?:[:：](\d\d))?[-–~](\d\d?)(?:[:：](\d\d))?", given.replace(" ", ""))
    if found is None:
        raise ValueError("not two times")
    hour, minute, last_hour, last_minute = map(int, found.groups("0"))
    return time(hour, minute), time(last_hour, last_minute)


def _templates(listed: str) -> dict[str, str]:
    return dict(re.findall(r"\b(\w+)\s*=\s*(\w+)", listed))


@lru_cache(maxsize=1)  # every sign-in asks
def _networks(listed: str) -> list[IPv4Network | IPv6Network]:
    return [ip_network(each.strip(), strict=False) for each in listed.split(",")]


def load_settings() -> Settings:
    try:
        return Settings(_env_file_encoding=encoding_of_settings(Path(".env")))
    except ValidationError as error:
        raise Refused(*(_fault(str(each["loc"][0])) for each in error.errors())) from None
    except (OSError, UnicodeError):
        raise refusal("serve.env-unreadable") from None


def faults_of(name: str, values: Mapping[str, Any]) -> list[Finding]:
    """What is wrong with one setting, among these values."""
    try:
        Settings(_env_file=None, **values)
    except ValidationError as error:
        places = (str(each["loc"][0]) for each in error.errors())
        return [_fault(place) for place in places if place.upper().removeprefix(PREFIX) == name.upper()]
    return []


def _fault(place: str) -> Finding:
    """Names the setting and never its value, which may be a secret."""
    name = place.upper().removeprefix(PREFIX)
    if name.startswith("LIMIT_"):
        return finding("serve.setting.limit", name=PREFIX + name)
    kind = "token" if name.endswith("TOKEN") else name.lower().replace("_", "-")
    return finding(f"serve.setting.{kind}", name=PREFIX + name)
