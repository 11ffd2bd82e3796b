"""The entry of the page Side by side. Its code is in pmatmed/ui/views."""

from pmatmed.ui.shell import draw

draw("compare")
