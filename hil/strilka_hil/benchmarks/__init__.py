"""The benchmarks that `strilka bench` runs."""
