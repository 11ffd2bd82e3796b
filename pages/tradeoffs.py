"""The entry of the page Trade-offs. Its code is in pmatmed/ui/views."""

from pmatmed.ui.shell import draw

draw("tradeoffs")
