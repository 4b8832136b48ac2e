"""Each open page holds a connection or two, and a system's usual limit is 1,024 open files."""

import sys
from contextlib import suppress

from rules.findings import Finding, finding

_WANTED = (1_048_576, 65_536, 10_240)  # macOS calls its limit endless, but takes only some of these
_FILES_A_PAGE = 2  # one connection waits for news, and one sends
_PAGES_EXPECTED = 5000


def raise_open_file_limit() -> int | None:
    """As far as this process may, and returns it. Windows has no such limit."""
    if sys.platform == "win32":
        return None
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft == resource.RLIM_INFINITY:
        return None
    for wanted in _WANTED:
        most = max(soft, wanted if hard == resource.RLIM_INFINITY else min(wanted, hard))
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (most, hard))
            return most
    return soft


def too_few_files() -> Finding | None:
    limit = raise_open_file_limit()
    if limit is None or limit // _FILES_A_PAGE > _PAGES_EXPECTED:
        return None
    return finding("serve.few-open-files", limit=limit, pages=limit // _FILES_A_PAGE)
