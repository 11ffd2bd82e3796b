"""Streamlit starts here when a server's first visit is to this page; the shell takes over."""

from pmatmed.ui.shell import main

main()
