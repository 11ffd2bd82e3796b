"""All that one browser tab is working on. The tab's address and storage are copies of this."""

from dataclasses import dataclass, field

from pmatmed.formats.links import FIRST_STEP
from pmatmed.formats.samples import load_sample, sample_names
from pmatmed.ui.state.workspace import Workspace

UNCHOSEN = "unchosen"
"""The note that holds the id of the document that opened by default."""


@dataclass
class Session:
    workspaces: dict[str, Workspace] = field(default_factory=dict)
    """The workspaces by name: the main one, and one each for the lessons and the challenge."""
    choices: dict[str, dict[str, str]] = field(default_factory=dict)
    """For each page, what its address holds besides the instance. See `widgets.chosen`."""
    notes: dict[str, str] = field(default_factory=dict)
    """Values kept in the tab's session storage, so that they survive a reload."""
    stored: dict[str, str] = field(default_factory=dict)
    """Values kept in the browser's local storage, for all of its tabs and later visits."""
    page: str = ""
    """The path of the page that is being drawn."""
    editing: str | None = None
    """The open part of the editor."""
    wants_files: bool = False
    """Whether Files was clicked, and its dialog has yet to open."""
    _owner: object = field(default_factory=object)

    @property
    def main(self) -> Workspace:
        """The workspace of the main page and of the trade-offs."""
        if "main" not in self.workspaces:
            self.notes[UNCHOSEN] = self.add(Workspace(load_sample(sample_names()[0]))).document_id
        return self.workspaces["main"]

    def prefer(self, sample: str) -> None:
        """Open `sample`, if the main workspace still has its default, untouched."""
        main = self.main
        untouched = main.step == FIRST_STEP and len(main.history) == 1
        if self.notes.pop(UNCHOSEN, None) == main.document_id and untouched:
            self.add(Workspace(load_sample(sample)))

    def add(self, workspace: Workspace) -> Workspace:
        if old := self.workspaces.get(workspace.name):
            old.jobs.drop()
        self.workspaces[workspace.name], workspace.jobs.owner = workspace, self._owner
        return workspace
