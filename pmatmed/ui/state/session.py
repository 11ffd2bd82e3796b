"""All that one browser tab is working on. The tab's address and storage are copies of this."""

from dataclasses import dataclass, field

from pmatmed.formats.samples import load_sample, sample_names
from pmatmed.ui.state.workspace import Workspace


@dataclass
class Session:
    spaces: dict[str, Workspace] = field(default_factory=dict)
    """By name. The lessons and the challenge have their own, and leave the main one alone."""
    choices: dict[str, dict[str, str]] = field(default_factory=dict)
    """For each page, what its address holds besides the instance. See `widgets.chosen`."""
    notes: dict[str, str] = field(default_factory=dict)
    """Whatever is put here outlasts a reload of this tab."""
    stored: dict[str, str] = field(default_factory=dict)
    """Whatever is put here stays in the browser, for all of its tabs, today and later."""
    page: str = ""
    """The path of the page that is being drawn."""
    editing: str | None = None
    """The open part of the editor."""
    wants_files: bool = False
    """Whether Files was clicked, and its dialog has yet to open."""

    @property
    def main(self) -> Workspace:
        """The instance of the main page and of the trade-offs."""
        return self.spaces.get("main") or self.add(Workspace(load_sample(sample_names()[0])))

    def add(self, workspace: Workspace) -> Workspace:
        if old := self.spaces.get(workspace.name):
            old.jobs.drop()
        self.spaces[workspace.name] = workspace
        return workspace
