"""`mcp`."""

from importlib.util import find_spec

from vouchrank.errors import InputError


def mcp() -> None:
    """Answer an AI assistant's questions, over the Model Context Protocol. It only reads.

    The assistant starts this command itself, and talks to it on standard input and output.
    """
    if not (find_spec("mcp") and find_spec("mcp.server.mcpserver")):
        raise InputError('`vouchrank mcp` needs the extra mcp. Run `pip install ".[mcp]"`.')
    from vouchrank.web.assistants import serve

    serve()
