"""Playing a history on real processes."""
