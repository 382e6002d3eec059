"""The process that `serve --sign-in` keeps for its rankings, with Prefect and the solver imported.

It runs the flow once for each line that it reads. It answers with an empty line, or with an error.
"""

import logging
import os
import queue
import signal
import sys
import threading
from contextlib import redirect_stdout
from dataclasses import fields

from vouchrank.cli.arguments import prefect_ready
from vouchrank.cli.messages import log_to_stderr
from vouchrank.cli.saved_flags import saved_settings
from vouchrank.errors import plain_error
from vouchrank.ranking.options import RankOptions


def saved_ranking() -> RankOptions:
    saved = {name.replace("-", "_"): value for name, value in saved_settings().items()}
    return RankOptions(
        **{it.name: saved[it.name] for it in fields(RankOptions) if it.name in saved}
    )


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for `serve`, which ends this.
    log_to_stderr(logging.DEBUG if "--debug" in sys.argv else logging.INFO)
    wishes: queue.SimpleQueue[str] = queue.SimpleQueue()
    answers = sys.stdout

    def listen() -> None:
        for line in sys.stdin:
            wishes.put(line)
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    try:
        with redirect_stdout(sys.stderr), prefect_ready():
            from vouchrank.flows.vouches import count_vouches, warm_up

            warm_up()
            while wishes.get():
                count_vouches(saved_ranking())
                print(file=answers, flush=True)
    except Exception as error:
        said = plain_error(error) or f"vouchrank has a fault ({type(error).__name__}: {error})."
        print(" ".join(str(said).split()), file=answers, flush=True)
        raise


if __name__ == "__main__":
    main()
