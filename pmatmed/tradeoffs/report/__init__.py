"""The one-page report: two plans and the frontier, as an offline HTML file."""
