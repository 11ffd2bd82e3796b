"""A run outside the app: a Plotly figure, an offline page, a notebook's output, or text."""
