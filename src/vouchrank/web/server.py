"""Running the site: its socket, its password, and the server."""

import errno
import logging
import os
import socket
import sys
import threading
from collections.abc import Callable, Sequence
from contextlib import closing, suppress

import uvicorn
from filelock import FileLock

from vouchrank.errors import InputError
from vouchrank.services.home import Home, new_password
from vouchrank.services.local import Services
from vouchrank.services.ports import free_port
from vouchrank.text import quoted
from vouchrank.web.app import create_app
from vouchrank.web.counting import Counting
from vouchrank.web.directory import Directory
from vouchrank.web.guard import USERNAME, host_name
from vouchrank.web.sign_in import SignIn

USUAL_PORTS = range(8600, 8620)
PASSWORD_VARIABLE = "VOUCHRANK_DIRECTORY_PASSWORD"


def serve(
    host: str,
    port: int | None,
    allowed: Sequence[str],
    announce: Callable[[dict[str, str]], None],
    sign_in: SignIn | None = None,
) -> None:
    """Until interrupted. ``announce`` gets the address and the login, once requests are taken."""
    for name in allowed:
        if not host_name(name) or "*" in name:
            raise InputError(f"--allow-host is {quoted(name)}; give a name, as in who.example.org.")
    services = Services()
    with closing(_listen(host, port)) as listener:
        given = os.environ.get(PASSWORD_VARIABLE)
        password = given or _generated_password(Home(services.settings.home))
        with (
            closing(Directory(services.neo4j_login(), services.running_login)) as directory,
            closing(Counting(directory)) as counting,
        ):
            if sign_in:
                counting.start()
            # The pages say when scores are stale. The terminal need not, at every request.
            logging.getLogger("vouchrank.graph.ask").setLevel(logging.ERROR)
            # A page needs the interpreter after each query, and should not wait long for it.
            sys.setswitchinterval(0.001)
            threading.Thread(target=directory.warm_up, daemon=True).start()
            debug = logging.getLogger("vouchrank").isEnabledFor(logging.DEBUG)
            config = uvicorn.Config(
                create_app(directory, password, [host, *allowed], sign_in, counting.wake),
                log_level="info" if debug else "critical",
                access_log=False,  # Addresses tell who looked for whom.
                proxy_headers=False,  # Or a header would choose the address that is slowed.
                server_header=False,
                ws="none",
                timeout_graceful_shutdown=5,
            )
            shown = f"the value of {PASSWORD_VARIABLE}" if given else password
            announce({"address": _address(listener), "username": USERNAME, "password": shown})
            with suppress(KeyboardInterrupt):
                uvicorn.Server(config).run([listener])


def _listen(host: str, port: int | None) -> socket.socket:
    port = free_port(USUAL_PORTS) if port is None else port
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        if not host.strip():  # The system would take it for every interface.
            raise OSError(errno.EINVAL, "the name is empty")
        listener = socket.create_server((host, port), family=family, backlog=512)
    except (OSError, TypeError) as error:
        if getattr(error, "errno", None) in (errno.EADDRINUSE, errno.EACCES):
            raise InputError(f"Port {port} is taken or closed to you; choose another.") from None
        raise InputError(
            f"--host is {quoted(host)}, which is no address of this machine; "
            "use 127.0.0.1, or 0.0.0.0 for all."
        ) from None
    # Connections inherit this. Without it, each answer's body waits 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _address(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"


def _generated_password(home: Home) -> str:
    """It is kept in the home, so that it outlasts a restart."""
    with FileLock(home.folder("run") / "start.lock"):
        if (password := home.password("directory")) is None:
            home.save_password("directory", USERNAME, password := new_password())
    return password
