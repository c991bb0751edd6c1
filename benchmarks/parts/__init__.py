"""The parts of the benchmark. Each is a function that runs both sides and prints a Markdown table."""
