"""Questions beyond one run: better solutions, infeasibility, sweeps and hard instances."""
