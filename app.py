"""Streamlit's entry point. Start it with `python run.py` or `pmatmed app`."""

from pmatmed.ui.shell import main

main()
