"""Quality beside other solvers, waiting times and scale. Run `python -m benchmarks.speed --help`."""
