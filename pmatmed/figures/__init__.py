"""Pictures of a run. The only package that imports Plotly and shapely."""
