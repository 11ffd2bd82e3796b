"""What the Files dialog says of the stored inputs, without a browser."""

import ast
import re

import pytest

from pmatmed.formats.files import open_file
from pmatmed.formats.reading.options import Options
from pmatmed.ui.importer.reading import attempt_reading
from tests.support.paths import INPUTS, ROOT
from tests.support.reading import RUNS

FLAG = re.compile(r"--[a-z]")


def files_of(folder, arguments):
    named = dict(re.findall(r"--(clients|facilities|distances) (\S+)", f"--clients {arguments}"))
    return {role: open_file(INPUTS / folder / name) for role, name in named.items()}


@pytest.mark.parametrize(("folder", "run"), RUNS.values(), ids=RUNS)
def test_no_message_names_a_flag_and_the_assumed_answers_change_nothing(folder, run):
    try:
        attempt = attempt_reading(
            files := files_of(folder, run["arguments"]), None, Options(2), True
        )
    except ValueError as error:
        assert not FLAG.search(error.in_app)  # noqa: PT017
        return
    said = [entry.in_app({}) for entry in attempt.account]
    assert not FLAG.search(" ".join([*said, attempt.error.in_app if attempt.error else ""]))
    assert bool(attempt.instance) == ("<img" in attempt.map_html)
    for doubt in filter(None, map(attempt.account.doubt_of, attempt.account)):
        options = Options(2).merged(doubt.answers[doubt.assumed].options)
        assert attempt_reading(files, None, options, True).instance == attempt.instance


def test_every_flag_in_a_readers_message_is_marked_as_the_commands():
    def texts(node):
        is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
        if is_docstring or getattr(getattr(node, "func", None), "id", "") == "in_command":
            return
        if isinstance(node, ast.Constant):
            yield str(node.value)
        for child in ast.iter_child_nodes(node):
            yield from texts(child)

    paths = [
        path
        for part in ("formats", "ui/importer")
        for path in (ROOT / "pmatmed" / part).rglob("*.py")
    ]
    found = [text for path in paths for text in texts(ast.parse(path.read_text(encoding="utf-8")))]
    assert [text for text in found if FLAG.search(text) and " " in text] == []
