import pytest

from commands import Command, InProcess


@pytest.fixture(scope="session")
def command(request):
    """In this folder, every load and ranking is a real flow run."""
    return Command() if request.config.getoption("installed") else InProcess()
