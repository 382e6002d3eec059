"""`serve`."""

from typing import Annotated, Literal

from cyclopts import Parameter, validators

from vouchrank.cli.messages import say
from vouchrank.render.columns import aligned


def serve(
    *,
    port: Annotated[int | None, Parameter(validator=validators.Number(gte=0, lte=65535))] = None,
    host: str = "127.0.0.1",
    allow_host: tuple[str, ...] = (),
    sign_in: Literal["links", "header", "oidc"] | None = None,
    user_header: str | None = None,
    no_new_skills: bool = False,
) -> None:
    """The expert directory: a web site and JSON API. Runs until Ctrl-C.

    Parameters
    ----------
    port
        The default is 8600, or the next one that is free.
    host
        The address to listen on. 0.0.0.0 lets other machines in.
    allow_host
        A name under which readers reach it, such as a proxy's. Repeat the flag for several.
    sign_in
        Let members sign in and vouch: by the links of `vouchrank invite`, by a proxy's header, or
        through OpenID Connect. Without it, the directory is read-only.
    user_header
        With --sign-in header, the one that has the address. The default is X-Forwarded-Email.
    no_new_skills
        With --sign-in, members can name only the skills that are there.
    """
    from vouchrank.web import server
    from vouchrank.web.sign_in import from_flags

    signing_in = from_flags(sign_in, user_header, no_new_skills)

    def announce(facts: dict[str, str]) -> None:
        print(*aligned([[*facts], [*facts.values()]], [False, False]), sep="\n", flush=True)
        if not host.startswith(("127.", "::1", "localhost")):
            say("Warning: Other machines can connect, unencrypted. Put a proxy with TLS in front.")
        if sign_in == "links":
            say(f"For members' links, run `vouchrank invite --url {facts['address'][:-1]}`.")
        elif sign_in == "oidc":
            say(
                "At your provider, the redirect address is the directory's, with /sign-in/callback."
            )
        say("The directory is open. Ctrl-C closes it.")

    server.serve(host, port, allow_host, announce, signing_in)
