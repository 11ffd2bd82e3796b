"""Questions beyond one run: better solutions, infeasibility, and sweeps."""
