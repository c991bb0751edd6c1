"""The peers' side of the benchmark. Each module is a program that prints one JSON object."""
