"""The nginx block of the manual in a real nginx, and the systemd unit."""

import asyncio
import re
import shutil
import ssl
import subprocess
import sys
from pathlib import Path
from urllib.parse import urljoin

import aiohttp
import pytest

from bot.web.waiting import WaitingPage
from tests.support.programs import listening
from tests.support.running_bot import free_port
from tests.web.site import Client, running_site

CHECKOUT = Path(__file__).parents[2]


def nginx_block(language):
    page = (CHECKOUT / "docs" / language / "operating.md").read_text("utf-8")
    (block,) = re.findall(r"```nginx\n(.*?)```", page, re.S)
    return re.sub(r" *#.*", "", block)


def test_both_languages_give_the_same_block():
    assert nginx_block("zh") == nginx_block("en")


def documented_nginx(folder, port, upstream, path):
    """Only its ports and the certificate's folder are changed, and its path as the page says to."""
    block = nginx_block("zh")
    changes = {"443": f"127.0.0.1:{port}", ":8080": f":{upstream}", "/etc/ssl": str(folder), "/vote/": path}
    assert all(each in block for each in changes)
    block = re.sub("|".join(changes), lambda found: changes[found[0]], block)
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    temporary = "".join(f"{each}_temp_path {folder}/{each};" for each in kinds)
    main = f"daemon off; master_process off; pid {folder}/pid; events {{}}"
    (file := folder / "nginx.conf").write_text(
        f"{main} http {{ access_log off; {temporary} {block} }}", "utf-8"
    )
    return file


def certificate_in(folder):
    name = folder / "vote.example.com"
    request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=test"
    files = ["-addext", "subjectAltName=IP:127.0.0.1", "-keyout", f"{name}.key", "-out", f"{name}.crt"]
    subprocess.run([*request.split(), *files], check=True, capture_output=True)
    return ssl.create_default_context(cafile=f"{name}.crt")


@pytest.mark.parametrize("path", ["/vote/", "/"])
async def test_a_holder_votes_through_nginx_while_another_page_waits(
    database_path, tmp_path, monkeypatch, path
):
    waits, wait = asyncio.Event(), WaitingPage.wait
    monkeypatch.setattr(WaitingPage, "wait", lambda *given: waits.set() or wait(*given))
    port, upstream, trust = free_port(), free_port(), certificate_in(tmp_path)
    url, file = f"https://127.0.0.1:{port}{path}", documented_nginx(tmp_path, port, upstream, path)
    async with (
        listening(port, "nginx", "-e", tmp_path / "log", "-c", file),
        running_site(database_path, web_port=upstream, web_url=url) as site,
        aiohttp.ClientSession(
            connector=aiohttp.TCPConnector(ssl=trust), cookie_jar=aiohttp.CookieJar(unsafe=True)
        ) as http,
    ):
        meeting, holder = await site.world.voting(), Client(site, http)
        for address in (url.removesuffix("/"), f"{url}m/{meeting}"):
            async with http.get(address, raise_for_status=True) as page:
                links = re.findall(r'(?:src|href)="([^"#]*static/[^"]+)"', await page.text())
            assert links
            for link in links:
                async with http.get(urljoin(str(page.url), link)) as static:
                    assert static.status == 200, link
        invitation = await site.invitation(meeting, "B")
        assert invitation.links[0].startswith(f"{url}#")
        assert await holder.sign_in(invitation.code) is None
        assert {(each["path"].rstrip("/"), each["secure"]) for each in http.cookie_jar} == {(path[:-1], True)}

        other_tab = Client(site, http)
        await other_tab.news()
        waiting = asyncio.create_task(other_tab.news(wait=True))
        await asyncio.wait_for(waits.wait(), 10)
        assert "您的表决票已记录" in await holder.say("/vote 同意 确认")
        assert await asyncio.wait_for(waiting, 10)

        # Past nginx's usual limit of a megabyte, it is still bondvote that answers.
        large = await holder.post("upload", data=bytes(2**20 + 1), key="a" * 32, name="a.csv")
        assert large.answer is not None


def test_systemd_accepts_the_unit(tmp_path):
    if not shutil.which("systemd-analyze"):
        pytest.skip("systemd-analyze is not installed")
    text = (CHECKOUT / "deploy/bondvote.service").read_text("utf-8")
    unit = tmp_path / "bondvote.service"
    unit.write_text(text.replace("/opt/bondvote/bin/bondvote", sys.executable), "utf-8")
    done = subprocess.run(["systemd-analyze", "verify", unit], capture_output=True, text=True, check=True)
    assert "bondvote" not in done.stdout + done.stderr
