"""What is too costly for every run, and is found by running again. See docs/junctions.md."""
