"""The Streamlit code of the Trade-offs page."""
