"""Serving: the application, its routes, cache and guards, and the command. Knows no physics."""
