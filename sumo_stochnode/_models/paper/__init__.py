"""Lu and Osorio's model, its relatives, and the random process that they approximate. See docs/paper.md."""
