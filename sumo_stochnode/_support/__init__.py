"""Helpers that know nothing of traffic: errors, files, text, arrays, progress and compiling."""
