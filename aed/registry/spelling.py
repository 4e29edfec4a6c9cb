"""When two spellings are the same name."""

import re
import unicodedata


def folded(name: str) -> str:
    """Without letter case or subscripts; underscores and hyphens count as spaces."""
    return re.sub(r"[\s_-]+", " ", unicodedata.normalize("NFKC", name)).strip().casefold()
