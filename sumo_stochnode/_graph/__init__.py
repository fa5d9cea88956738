"""The graph that docs/graph.md describes: its rules, its profiles and its stored form."""
