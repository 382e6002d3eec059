"""What an address in a history says by itself."""

import re

_ACCOUNT = re.compile(r"(?:(\d+)\+|(\d+)-(?=.*gitlab))?([^@]+)@users\.noreply\.(.+)", re.I)
_SHARED = re.compile(
    r"^(no-?reply|do-?not-?reply|root|admin|nobody|unknown|none|you|user|bot|ci|build|pair(\+.*)?"
    r"|devnull|(.*[._-])?(team|devs|developers))@|@localhost|\(none\)|^(?!.+@.)",
    re.I,
)
_PRIVATE = re.compile(
    r"@(gmail|googlemail|outlook|hotmail|live|yahoo|icloud|me|proton(mail)?|pm|fastmail|gmx|web"
    r"|qq|163|126|foxmail|naver|yandex|mail)\.(com|me|net|de|fr|ru|ch|co\.\w+)$",
    re.I,
)


def is_private(address: str) -> bool:
    """Whether it is at one of the large providers of personal mail."""
    return bool(_PRIVATE.search(address))


def is_shared(address: str) -> bool:
    """Whether it is no one person's, or no address at all."""
    return bool(_SHARED.search(address)) and not login_in(address)


def account_address(login: str) -> str:
    """What stands for a login where an address is needed, on whatever site."""
    return f"{login}@users.noreply.github.com"


def login_in(address: str) -> str:
    """That of an address which GitHub or GitLab gives each account, or ""."""
    return found[3].lower() if (found := _ACCOUNT.fullmatch(address)) else ""


def accounts_in(address: str) -> list[str]:
    """What such an address shares with the others of its account. A number outlasts a login."""
    if not (found := _ACCOUNT.fullmatch(address.lower())):
        return []
    return [f"login {found[3]}", *(f"{it} at {found[4]}" for it in found.groups()[:2] if it)]
