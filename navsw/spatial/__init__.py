"""A user's own spatial network: reading it, routing on it, fitting its α, and null models."""
