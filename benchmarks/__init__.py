"""Speed, memory and quality, measured. See docs/benchmarks.md."""
