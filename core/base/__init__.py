"""Small tools that every layer uses: errors, text, arrays, the cache, progress and files."""
