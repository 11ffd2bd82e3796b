"""The entry of the page Challenge. Its code is in pmatmed/ui/views."""

from pmatmed.ui.shell import draw

draw("challenge")
