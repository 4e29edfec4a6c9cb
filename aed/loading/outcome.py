"""What an import did."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path


@dataclass
class Loaded:
    """Records by kind that were added or there already, and the problem of each rejected one."""

    added: Counter[str] = field(default_factory=Counter)
    present: Counter[str] = field(default_factory=Counter)
    rejected: list[str] = field(default_factory=list)
    rejects_file: Path | None = None

    @property
    def read(self) -> int:
        return self.added.total() + self.present.total() + len(self.rejected)

    def count(self, kind: str, added: bool) -> None:
        (self.added if added else self.present)[kind] += 1
