"""The kernels' records at the start of a run, with seconds turned into steps."""
