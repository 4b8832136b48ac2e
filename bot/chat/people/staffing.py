"""A body's staff: who they are, inviting and removing."""

from typing import get_args

from bot.chat.common.picker import paged
from bot.chat.home import home
from bot.chat.people.screens import add_invitation, with_back
from bot.chat.routes import Reply, Routes, worded_button
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.store.tables.common import bodies
from bot.store.tables.common.staff import Role
from bot.usecases.common.access import Permission, require
from bot.usecases.common.vocabulary import speak_of_body
from bot.usecases.people import staffing
from bot.wording.people import bond_name

routes = Routes()


@routes.on("tap", "team")
async def show_team(turn: Turn, body_id: int, page: int = 0) -> Screen:
    t, team = turn.t, await staffing.team_of(turn.ctx, body_id)
    shown, turners = paged(turn, team.members, page, "team", body_id)
    screen = Screen().heading(t("staff.title", bond=bond_name(t, team.body)))
    screen.text(*(t("staff.member", name=each.name, role=each.role) for each in shown))
    if team.invited:
        screen.note(t("staff.invited", roles=team.invited))
    if team.may_change:
        screen.row(turn.button("staff.button.invite", "team-roles", body_id, tone="primary"))
        screen.grid(
            worded_button(t("staff.button.remove", name=each.name), "team-remove", body_id, each.person_id)
            for each in shown
        )
        if team.invited:
            screen.row(turn.button("staff.button.withdraw", "team-withdraw", body_id))
    for person, codes in await staffing.former_staff_with_codes(turn.ctx, body_id):
        screen.warning(t("safeguard.codes-seen", name=person.name, total=codes))
        if team.may_change:
            screen.row(
                worded_button(
                    t("safeguard.button.reissue", name=person.name), "team-reissue", body_id, person.id
                )
            )
    return with_back(turn, screen.row(*turners), "desk-of", body_id)


@routes.on("tap", "team-reissue")
async def reissue(turn: Turn, body_id: int, person_id: int) -> Screen:
    withdrawn = await staffing.withdraw_codes_seen_by(turn.ctx, body_id, person_id)
    screen = Screen().success(turn.t("safeguard.codes-withdrawn", total=withdrawn))
    screen.row(turn.button("invite.button.export", "invite-export", body_id, tone="primary"))
    screen.row(turn.button("safeguard.button.letters", "reach-of", body_id))
    return with_back(turn, screen, "team", body_id)


@routes.on("tap", "team-roles")
async def offer_roles(turn: Turn, body_id: int) -> Screen:
    await require(turn.ctx, body_id, Permission.CONVENE)
    t, roles = turn.t, get_args(Role)
    screen = Screen().heading(t("staff.which-role")).text(*(t(f"staff.duties.{role}") for role in roles))
    screen.row(
        *(worded_button(t.figure(role, "role").capitalize(), "team-invite", body_id, role) for role in roles)
    )
    return with_back(turn, screen, "team", body_id).in_place()


@routes.on("tap", "team-invite")
async def invite(turn: Turn, body_id: int, role: Role) -> Reply:
    t, invitation = turn.t, await staffing.invite_staff(turn.ctx, body_id, role)
    body = (await staffing.team_of(turn.ctx, body_id)).body
    to_forward = Screen().text(t("staff.invitation", bond=bond_name(t, body), role=role))
    advice = with_back(turn, Screen().text(t("invite.pass-on")), "team", body_id)
    return [add_invitation(to_forward, t, invitation), advice]


@routes.on("tap", "team-withdraw")
async def withdraw(turn: Turn, body_id: int) -> Reply:
    await staffing.withdraw_staff_invitations(turn.ctx, body_id)
    return [Screen().success(turn.t("staff.withdrawn")).in_place(), await show_team(turn, body_id)]


@routes.on("tap", "team-remove")
async def confirm_removal(turn: Turn, body_id: int, person_id: int) -> Screen:
    member = await staffing.member_to_remove(turn.ctx, body_id, person_id)
    screen = Screen().warning(turn.t("staff.confirm-remove", name=member.name, role=member.role))
    screen.row(
        turn.button("staff.button.confirm-remove", "team-remove-now", body_id, person_id, tone="danger")
    )
    return with_back(turn, screen, "team", body_id)


@routes.on("tap", "team-remove-now")
async def remove(turn: Turn, body_id: int, person_id: int) -> Reply:
    member = await staffing.remove_staff(turn.ctx, body_id, person_id)
    done = Screen().success(turn.t("staff.removed", name=member.name)).in_place()
    return [done, await (home(turn) if person_id == turn.ctx.actor.id else show_team(turn, body_id))]


@routes.on("event", "staff-joined")
async def tell_joined(turn: Turn, body_id: int, person_id: int) -> Reply:
    t, team = turn.t, await staffing.team_of(turn.ctx, body_id)
    return [
        Screen()
        .text(t("staff.has-joined", name=each.name, role=each.role, bond=bond_name(t, team.body)))
        .row(turn.button("staff.button.team", "team", body_id))
        for each in team.members
        if each.person_id == person_id
    ]


@routes.on("event", "staff-removed")
async def tell_removed(turn: Turn, body_id: int) -> Reply:
    await speak_of_body(turn.ctx, body_id)
    bond = bond_name(turn.t, await bodies.get(turn.ctx.tx, body_id))
    return [Screen().text(turn.t("staff.you-were-removed", bond=bond)), await home(turn)]
