"""`staff` and `holder`: invitations, the team and links, for whoever holds the database."""

from typing import TYPE_CHECKING, Annotated, Literal

import typer

from bot.cli.console import say, show_table, translator
from bot.cli.database import code_of, find_body, run_as_operator
from rules.findings import refusal

if TYPE_CHECKING:
    from bot.usecases.common.context import Context
    from bot.usecases.common.invitations import Invitation

staff_app = typer.Typer(help="staff.help.group")
holder_app = typer.Typer(help="link.help.group")
app = typer.Typer()
app.add_typer(staff_app, name="staff")
app.add_typer(holder_app, name="holder")


Code = Annotated[str, typer.Argument(metavar="CODE", help="link.help.code")]
CodeOption = Annotated[str | None, typer.Option("--code", metavar="CODE", help="link.help.code")]


@staff_app.command("invite", help="staff.help.invite")
def invite_staff(
    code: CodeOption = None,
    role: Annotated[
        Literal["trustee", "organizer", "lawyer"] | None, typer.Option(help="staff.help.role")
    ] = None,
) -> None:
    from bot.usecases.people import staffing
    from bot.wording.people import bond_name

    if (code is None) != (role is None):
        raise refusal("staff.code-with-role")
    t = translator()

    async def act(ctx: "Context") -> None:
        if code is None or role is None:
            heading, invitation = t("staff.setup-invitation"), await staffing.invite_founder(ctx)
        else:
            body = await find_body(ctx, code)
            heading = t("staff.invitation", bond=bond_name(t, body), role=role)
            invitation = await staffing.invite_staff(ctx, body.id, role)
        await ctx.tx.commit()
        say(heading)
        show_invitation(invitation)

    run_as_operator(act)


@staff_app.command("list", help="staff.help.list")
def list_staff(code: CodeOption = None) -> None:
    from bot.usecases.common.access import staffed_bodies
    from bot.usecases.common.vocabulary import speak_of_all
    from bot.usecases.people import staffing

    t = translator()

    async def act(ctx: "Context") -> None:
        founders = [] if code else await staffing.list_founders(ctx)
        rows = [(str(each.id), each.name, "", t("staff.may-add-bonds")) for each in founders]
        known = await staffed_bodies(ctx)
        listed = [await find_body(ctx, code)] if code else known
        for body in listed:
            members = (await staffing.team_of(ctx, body.id)).members
            rows += [
                (str(each.person_id), each.name, code_of(body, known), t.figure(each.role, "role"))
                for each in members
            ]
        speak_of_all(ctx, (body.kind for body in listed))
        if rows:
            show_table(rows, [t(f"staff.column.{each}") for each in ("person", "name", "bond", "role")])
        else:
            say(t("staff.nobody"))

    run_as_operator(act)


@staff_app.command("remove", help="staff.help.remove")
def remove_staff(
    person: Annotated[int, typer.Argument(metavar="PERSON", min=1, max=2**31 - 1, help="staff.help.person")],
    code: CodeOption = None,
) -> None:
    from bot.usecases.people import staffing

    t = translator()

    async def act(ctx: "Context") -> None:
        if code is None:
            done = t("staff.founder-removed", name=(await staffing.remove_founder(ctx, person)).name)
        else:
            member = await staffing.remove_staff(ctx, (await find_body(ctx, code)).id, person)
            done = t("staff.removed", name=member.name)
            if codes := await staffing.codes_seen_by(ctx, member.body_id, person):
                seen = t("safeguard.codes-seen", name=member.name, total=codes)
                done = "\n".join([done, seen, t("safeguard.codes-seen-command")])
        await ctx.tx.commit()
        say(done)

    run_as_operator(act)


@holder_app.command("invite-institution", help="institution.help.command")
def invite_institution(
    code: Code,
    holders: Annotated[list[str], typer.Argument(metavar="HOLDER...", help="institution.help.holders")],
    reissue: Annotated[bool, typer.Option("--reissue", help="invite.help.reissue")] = False,
) -> None:
    from bot.usecases.people import institutions

    t = translator()

    async def act(ctx: "Context") -> None:
        body = await find_body(ctx, code)
        found = await institutions.holders_named(ctx, body.id, " ".join(holders))
        chosen = [(each.holder.account, each.holder.name) for each in found if not each.links]
        if linked := [each.holder.name for each in found if each.links]:
            say(t("institution.linked-already", names=linked), "yellow")
        invitation = await institutions.invite_institution(ctx, body.id, chosen, reissue=reissue)
        await ctx.tx.commit()
        say("\n".join(f"{account} {name}" for account, name in chosen))
        say(t("institution.invitation", name=chosen[0][1], total=len(chosen), bond=body.name))
        show_invitation(invitation)

    run_as_operator(act)


@holder_app.command("unlink", help="link.help.unlink")
def unlink_holder(
    code: Code,
    account: Annotated[str, typer.Argument(metavar="ACCOUNT", help="link.help.account")],
    lost_device: Annotated[bool, typer.Option("--lost-device", help="link.help.lost-device")] = False,
) -> None:
    from bot.usecases.people import holder_list

    t = translator()

    async def act(ctx: "Context") -> None:
        standing = await holder_list.status_of(ctx, (await find_body(ctx, code)).id, account)
        if not standing.links:
            raise refusal("link.not-linked", name=standing.holder.name)
        for link, _ in standing.links:
            await holder_list.unlink(ctx, link.body_id, link.id, lost_device=lost_device)
        await ctx.tx.commit()
        say(t("link.unlinked", name=standing.holder.name, account=standing.holder.account))
        say(t("link.unlink-keeps"))

    run_as_operator(act)


@holder_app.command("show", help="link.help.show")
def show_holders(
    code: Code,
    holder: Annotated[str | None, typer.Argument(metavar="HOLDER", help="link.help.holder")] = None,
) -> None:
    from bot.usecases.people import holder_list
    from bot.wording.people import MOST_LISTED, bond_name, progress_lines, standing_lines

    t = translator()

    async def act(ctx: "Context") -> None:
        body = await find_body(ctx, code)
        say(t("link.holders", bond=bond_name(t, body)), "bold")
        if holder is None:
            say("\n".join(progress_lines(t, await holder_list.progress_of(ctx, body.id))))
            return
        found = await holder_list.find_holders(ctx, body.id, holder, MOST_LISTED + 1)
        if not found:
            raise refusal("link.nobody-found")
        for each in found[:MOST_LISTED]:
            say("\n".join(["", *standing_lines(t, await holder_list.status_of(ctx, body.id, each.account))]))
        if len(found) > MOST_LISTED:
            say(t("link.too-many"), "yellow")

    run_as_operator(act)


def show_invitation(invitation: "Invitation") -> None:
    t = translator()
    for link in invitation.links:
        say(f"  {link}", "bold")
    say(t("invite.type-this"))
    say(f"  {invitation.code}", "bold")
    say(t("invite.terms", until=invitation.expires_at))
