"""The catalogue of words: navsw.pot lists the English, and each <language>.po translates it."""
