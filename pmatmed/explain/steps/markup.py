"""The markup of the steps' sentences, and the quoting that keeps users' text out of it.

Outside a name, `_j` and `_{ij}` are subscripts and `**this**` is bold. Names and other text from
users go between private-use characters, where nothing is markup. player/web/text.js renders it.
"""

import re

_NAME, _VERBATIM, _END = "\ue000", "\ue001", "\ue002"
_MARKS = re.compile(f"[{_NAME}-{_END}]")


def named(name: str) -> str:
    return f"{_NAME}{_MARKS.sub('�', name)}{_END}"


def verbatim(text: str) -> str:
    return f"{_VERBATIM}{_MARKS.sub('�', text)}{_END}"


def ours(text: str) -> str:
    """`text` without the parts that came from users."""
    return re.sub(f"[{_NAME}{_VERBATIM}][^{_NAME}-{_END}]*{_END}", "", text)


def plain(text: str) -> str:
    """`text` for a place that shows no markup."""
    return _MARKS.sub("", text)
