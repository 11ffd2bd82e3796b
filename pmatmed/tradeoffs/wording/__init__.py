"""All the wording of the report, apart from its template. The Trade-offs page shares it."""
