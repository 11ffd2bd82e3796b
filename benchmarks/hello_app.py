"""The baseline for a first visit: the least that Streamlit can show."""

import streamlit as st

st.html('<p class="hello">Hello</p>')
