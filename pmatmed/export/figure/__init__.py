"""One moment of a scene as a Plotly figure that stands alone, for slides and papers."""
