"""Every name that SUMO reads is honoured, harmless or ignored. What is ignored and set gets a warning."""
