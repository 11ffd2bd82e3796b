"""What fairness costs: the frontier of plans, their wording and pictures, and the report."""
