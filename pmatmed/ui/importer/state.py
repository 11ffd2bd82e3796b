"""What the Files dialog remembers between reruns. Its questions and controls are views of this."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from pmatmed.errors import PmatmedError
from pmatmed.formats.files import File
from pmatmed.formats.reading.doubts import Doubt
from pmatmed.formats.reading.options import Options
from pmatmed.model.instance import Instance
from pmatmed.ui.importer.reading import Attempt, Uploaded

USUAL_SITES = 5


@dataclass
class ImportState:
    uploads: Mapping[str, list[str]] = field(default_factory=dict)
    """For each role, the ids of its uploaded files."""
    encoding: str | None = None
    files: Mapping[str, File] = field(default_factory=dict)
    opened: Instance | Uploaded | PmatmedError | None = None
    """None until the files have been opened in this encoding."""
    options: Options = field(default_factory=Options)
    """`k` is None until the user sets it."""
    answered: dict[str, Doubt] = field(default_factory=dict)
    """The doubts that the user has settled, by question. They stay, so the answer can change."""
    problem: str = ""
    """Why the last entry in a control was not taken."""
    last: tuple[Options, Attempt] | None = None

    @property
    def file_names(self) -> dict[str, str]:
        """What the account calls each file: its role, or nothing if it is the only one."""
        names = [file.name for file in self.files.values()]
        roles = (role.capitalize() if len(names) > 1 else "" for role in self.files)
        return {n: role for n, role in zip(names, roles, strict=True) if names.count(n) == 1}

    def change(self, **changes: Any) -> None:
        sheets = self.options.sheets
        self.options = self.options.merged(changes)
        if self.options.sheets != sheets:  # the columns were those of other sheets
            self.forget("columns")

    def forget(self, option: str, key: str | None = None) -> None:
        """Take one entry, or all, out of an option that is a mapping."""
        kept = {k: v for k, v in getattr(self.options, option).items() if key not in (None, k)}
        self.options = replace(self.options, **dict[str, Any]({option: kept}))
        self.answered = {
            question: doubt
            for question, doubt in self.answered.items()
            if not any(option in answer.options for answer in doubt.answers)
            or self.answer_to(doubt) is not None
        }

    def answer_to(self, doubt: Doubt) -> int | None:
        """The first of its answers that the options agree with."""
        answers = enumerate(doubt.answers)
        return next(
            (at for at, a in answers if self.options.merged(a.options) == self.options), None
        )

    def set_encoding(self, text: str) -> None:
        self.encoding, self.opened, self.last = text.strip() or None, None, None
