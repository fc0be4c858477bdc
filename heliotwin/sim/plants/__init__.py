"""Plants: which blocks they have, how these are wired, and which flows cross their boundary."""
