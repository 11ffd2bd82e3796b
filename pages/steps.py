"""The entry of the page Step through. Its code is in pmatmed/ui/views."""

from pmatmed.ui.shell import draw

draw("")
