"""The readers have some hundreds of regular expressions, of which one file needs few."""

import re
from dataclasses import dataclass
from typing import Any, cast


@dataclass(eq=False)
class LazyPattern:
    pattern: str
    flags: int

    def __getattr__(self, name: str) -> Any:
        setattr(self, name, found := getattr(re.compile(self.pattern, self.flags), name))
        return found


def lazy_pattern(pattern: str, flags: int = 0) -> re.Pattern[str]:
    """Compiled when one of its methods is first asked for. The functions of `re` do not accept it."""
    return cast(re.Pattern[str], LazyPattern(pattern, flags))
