"""The entry of the page Lessons. Its code is in pmatmed/ui/views."""

from pmatmed.ui.shell import draw

draw("lessons")
