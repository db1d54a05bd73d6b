"""Making many runs, anywhere, and keeping those that are finished."""
