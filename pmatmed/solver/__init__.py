"""Linear and integer programs. The only package that imports cvxpy and highspy."""
