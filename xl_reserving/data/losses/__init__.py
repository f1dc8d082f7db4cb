"""Loss runs, ledgers and triangles, as people really keep them. `reading` is the way in."""
