"""The default model: one Markov chain for each lane, in steps of about a headway. See docs/model.md."""
