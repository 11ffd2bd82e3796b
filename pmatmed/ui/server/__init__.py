"""The web server round Streamlit: its start, our own routes, and its guards."""
