"""Timings. Run them all with `python -m benchmarks`, or name some: `python -m benchmarks form`."""
