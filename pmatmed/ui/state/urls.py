"""Writing a workspace as the query of a page's URL, and opening such a query."""

from collections.abc import Mapping

from pmatmed.errors import InputError, PmatmedError
from pmatmed.formats import links
from pmatmed.formats.samples import load_sample
from pmatmed.model.instance import Instance
from pmatmed.rounding.variants import Variant, default_variant
from pmatmed.ui.state.history import unpacked
from pmatmed.ui.state.workspace import Workspace

Query = Mapping[str, str]

_UNLINKED = "unlinked"
"""The key used if the instance is too large for a URL, so that whoever opens it is told why."""
WORKSPACE_KEYS = ("i", "sample", _UNLINKED, "variant", "epsilon", "step")


def address_of(workspace: Workspace, besides: Query | None = None) -> dict[str, str]:
    """The workspace's query. The browser adds the step, which it knows before the server does."""
    besides = dict(besides or {})
    if (query := workspace.query()) and links.fits(besides | query):
        return besides | query
    sample = workspace.version.sample
    named = {"sample": sample} if sample else {_UNLINKED: "1"}
    return besides | named | links.variant_query(workspace.variant)


def reopen(
    workspace: Workspace,
    query: Query,
    document_id: str = "",
    *,
    instance: Instance | None = None,
    variant: Variant | None = None,
    step: str = links.FIRST_STEP,
) -> None:
    """Show what an address names. `instance`, `variant` and `step` are the defaults.

    Back and Forward also give the `document_id` that was shown. The undo history is preferred if
    it still has that document: it holds the latest edits, and instances too large for a URL.
    """
    if not workspace.return_to(document_id):
        try:
            instance = _instance(query) or instance
        except PmatmedError as error:
            workspace.warn(f"{error} Another instance is shown instead.")
            return
        if instance and instance != workspace.instance:
            workspace.open(instance, step)
    try:
        variant, workspace.step = links.read_setting(
            query, variant or default_variant(workspace.instance), step
        )
    except InputError as error:
        workspace.warn(f"The address's variant and step were not used. {error}")
    else:
        workspace.set_variant(variant)


def _instance(query: Query) -> Instance | None:
    if "i" in query:
        return unpacked(query["i"])
    if "sample" in query:
        return load_sample(query["sample"])
    if _UNLINKED in query:
        raise InputError("This address is of an instance too large for a link; ask for its file.")
    return None
