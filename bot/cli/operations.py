"""`backup`, `restore` and `doctor`: for whoever keeps the service running."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bot.cli.console import AsJson, say, show_findings, show_json, speak_of, translator
from bot.i18n import NEUTRAL
from rules.findings import refusal

if TYPE_CHECKING:
    from bot.store.tables.messaging.ways import Way
    from bot.usecases.records.integrity import Integrity

app = typer.Typer()

_FAULT = 1
_STYLES = {"ok": "", "warning": "yellow", "fault": "bold red"}


@app.command(help="backup.help.backup")
def backup(
    out: Annotated[Path, typer.Option(metavar="FILE", help="backup.help.out")],
    recipient: Annotated[list[str] | None, typer.Option(metavar="KEY", help="backup.help.recipient")] = None,
) -> None:
    import asyncio

    from bot.operations.backups import back_up
    from bot.settings import load_settings
    from bot.usecases.common.context import system_clock

    t = translator()
    integrity = asyncio.run(back_up(load_settings().database, out, system_clock(), recipient or ()))
    say(t("backup.written", file=str(out)))
    if integrity.faults:
        show_findings(t("backup.unsound"), integrity.faults, "red")
        raise typer.Exit(_FAULT)
    _say_checked(integrity)


@app.command("backup-key", help="backup.help.key")
def backup_key(out: Annotated[Path, typer.Option(metavar="FILE", help="backup.help.key-out")]) -> None:
    from bot.cli.output import write_private
    from bot.operations.encryption import new_key

    public, private = new_key()
    write_private(out, private)
    say(translator()("backup.key-made", file=str(out)))
    say(f"bondvote backup --out backup.db.age --recipient {public}", "bold")


@app.command(help="backup.help.restore")
def restore(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="backup.help.file")],
    identity: Annotated[Path | None, typer.Option(metavar="FILE", help="backup.help.identity")] = None,
) -> None:
    import asyncio

    from bot.operations import backups
    from bot.settings import load_settings
    from bot.store.engine.database import shown
    from bot.usecases.common.context import system_clock

    t, location = translator(), load_settings().database
    done = asyncio.run(backups.restore(file, location, system_clock(), identity))
    taken = done.taken_at.replace(microsecond=0)
    _say_checked(done.integrity)
    say(t("backup.restored", database=shown(location), taken=taken), "bold green")
    say(t("backup.afterwards"))
    if done.backlog.inputs or done.backlog.messages:
        say(t("backup.pending", inputs=done.backlog.inputs, messages=done.backlog.messages))
    for meeting in done.interrupted:
        say(t("backup.interrupted", meeting=meeting.id, title=meeting.details.title), "yellow")


def _say_checked(found: "Integrity") -> None:
    t = translator()
    say(t("backup.sound", meetings=found.meetings, entries=found.entries, registers=found.registers))


@app.command(help="doctor.help")
def doctor(
    as_json: AsJson = False,
    text: Annotated[str | None, typer.Option("--test-sms", metavar="PHONE", help="doctor.help.sms")] = None,
    mail: Annotated[
        str | None, typer.Option("--test-email", metavar="ADDRESS", help="doctor.help.email")
    ] = None,
) -> None:
    import asyncio

    from bot.logs import quieten_libraries
    from bot.operations.doctor import check_everything
    from bot.usecases.common.context import system_clock

    quieten_libraries()
    speak_of(NEUTRAL)
    t = translator()
    checks = asyncio.run(check_everything(system_clock(), t.language, _test_addresses(text, mail)))
    faults = sum(each.status == "fault" for each in checks)
    if as_json:
        rows = [
            {
                "check": each.subject,
                "status": each.status,
                "code": each.finding.code,
                "message": t.explain(each.finding),
            }
            for each in checks
        ]
        show_json({"ok": not faults, "checks": rows})
    else:
        for each in checks:
            subject = t(f"doctor.subject.{each.subject}")
            say(t(f"doctor.line.{each.status}", subject=subject, text=each.finding), _STYLES[each.status])
        say()
        say(t("doctor.faults", count=faults) if faults else t("doctor.no-faults"), "bold")
    if faults:
        raise typer.Exit(_FAULT)


def _test_addresses(phone: str | None, mail: str | None) -> dict["Way", str]:
    from bot.contacts.mobiles import mobiles_in
    from bot.readers.registers.contacts import email_in

    found: dict[Way, str] = {}
    if phone is not None:
        if len(mobiles := mobiles_in(phone)) != 1:
            raise refusal("doctor.test.not-a-mobile", value=phone)
        found["sms"] = mobiles[0]
    if mail is not None:
        if not (address := email_in(mail)):
            raise refusal("doctor.test.not-an-address", value=mail)
        found["email"] = address
    return found
