"""The maps and charts that compare plans and variants."""
