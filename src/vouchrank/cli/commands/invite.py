"""`invite`."""

from typing import Annotated

from cyclopts import Parameter

from vouchrank.cli.messages import say
from vouchrank.cli.output import STDOUT, Output
from vouchrank.errors import InputError
from vouchrank.text import counted


def invite(
    members: Annotated[tuple[str, ...], Parameter(name="MEMBER")] = (),
    /,
    *,
    url: str | None = None,
    revoke: bool = False,
    out: Output = STDOUT,
) -> None:
    """Make personal sign-in links for `serve --sign-in links`, ready for a mail merge.

    Parameters
    ----------
    members
        Ids, names or addresses. With none, everyone who has not left.
    url
        The address under which members reach the directory, such as https://who.example.org.
    revoke
        End these members' links and sessions instead.
    """
    from vouchrank.actions import invite as invitations

    if revoke:
        if not members:
            raise InputError("--revoke needs a MEMBER: whose links and sessions are to end?")
        ended = invitations.revoke(members)
        say(f"Ended {counted(ended['link'], 'link')} and {counted(ended['session'], 'session')}.")
        return
    if url is None:
        raise InputError(
            "--url is missing; give the address under which members reach the directory, such as "
            "https://who.example.org or http://127.0.0.1:8600."
        )
    out.check()
    out.write(rows := invitations.invite(members, url))
    say(
        f"Each link signs its member in once, within {invitations.LINK_LASTS.days} days. Whoever "
        "has it can vouch in their name, so send each one to its owner alone."
    )
    if without := int(rows["email"].isna().sum()):
        say(f"No address is known for {counted(without, 'member')}. See --columns email=COLUMN.")
