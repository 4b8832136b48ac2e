"""Texts through Alibaba Cloud, which fills a template that it has approved beforehand."""

import asyncio
import json
import logging
import re
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from typing import get_args
from urllib.parse import urlsplit

from bot.i18n import CHINESE, Translator
from bot.messaging.provider import TIMEOUT_SECONDS, AddressLimits, Rejected, Unsent
from bot.settings import TEXT_KINDS, Settings
from bot.store.tables.messaging.messages import Content, Kind
from rules.findings import refusal

_MAINLAND = "+86"
_LONGEST_VARIABLE = 35
_VARIABLE = re.compile(r"\$\{(\w+)\}")
_DAY = timedelta(days=1)
_LIMITS: AddressLimits = {
    "code": ((1, timedelta(minutes=1)), (5, timedelta(hours=1)), (10, _DAY)),
    **{kind: ((50, _DAY),) for kind in get_args(Kind) if kind != "code"},
}
_ABOUT_THE_MESSAGE = (
    "isv.MOBILE_NUMBER_ILLEGAL",
    "isv.BLACK_KEY_CONTROL_LIMIT",
    "isv.PARAM_LENGTH_LIMIT",
)


def templates(web_url: str) -> dict[str, str]:
    """What to register, by kind. No variable may hold a domain, so it holds only the rest of a link."""
    variables = {name: f"${{{name}}}" for name in ("code", "meeting", "time", "receipt")}
    t = Translator(CHINESE)
    return {kind: t(f"messaging.sms.{kind}", link=web_url + "${path}", **variables) for kind in TEXT_KINDS}


class Alibaba:
    at_once = 8
    limits = _LIMITS

    def __init__(self, settings: Settings) -> None:
        try:
            from alibabacloud_dysmsapi20170525.client import Client
            from alibabacloud_tea_openapi.models import Config
        except ImportError:
            raise refusal("messaging.alibaba-missing") from None
        if not settings.web_url:
            raise refusal("messaging.alibaba-needs-address")
        for name in ("darabonba-core", "alibabacloud-tea"):  # each sets itself to log whole requests
            logging.getLogger(name).disabled = True
        endpoint, secret = urlsplit(settings.sms_alibaba_endpoint), settings.sms_alibaba_key_secret
        config = Config(
            access_key_id=settings.sms_alibaba_key_id,
            access_key_secret=secret.get_secret_value() if secret else "",
            endpoint=endpoint.netloc,
            protocol=endpoint.scheme,
            connect_timeout=TIMEOUT_SECONDS * 1000,
            read_timeout=TIMEOUT_SECONDS * 1000,
        )
        self._client, self._web_url = Client(config), settings.web_url
        self._sign_name, self._template_codes = settings.sms_alibaba_sign_name, settings.alibaba_templates
        self._variables = {kind: _VARIABLE.findall(text) for kind, text in templates(self._web_url).items()}
        # The SDK's own async calls load the certificates anew each time, on the event loop.
        self._threads = ThreadPoolExecutor(2 * self.at_once)

    async def send(self, key: str, address: str, kind: Kind, content: Content) -> None:
        from alibabacloud_dysmsapi20170525.models import SendSmsRequest

        if not address.startswith(_MAINLAND):
            raise Rejected("NOT_MAINLAND")  # the mainland's templates serve no other number
        if kind not in self._template_codes:
            raise Rejected("NO_TEMPLATE")  # one that awaits approval must not hold up the others
        # A variable may not be empty.
        given = content.params | {"path": content.params.get("link", "").removeprefix(self._web_url) or "#"}
        request = SendSmsRequest(
            phone_numbers=address.removeprefix(_MAINLAND),
            sign_name=self._sign_name,
            template_code=self._template_codes[kind],
            template_param=json.dumps(
                {name: given[name][:_LONGEST_VARIABLE] for name in self._variables[kind]}, ensure_ascii=False
            ),
            out_id=key,
        )
        try:
            loop = asyncio.get_running_loop()
            code = (await loop.run_in_executor(self._threads, self._client.send_sms, request)).body.code
        except Exception as error:  # the SDK's errors share no class, and their text quotes the request
            code = getattr(error, "code", None) or type(error).__name__
        if code != "OK":
            raise (Rejected if code in _ABOUT_THE_MESSAGE else Unsent)(str(code))

    async def close(self) -> None:
        self._threads.shutdown(wait=False)
