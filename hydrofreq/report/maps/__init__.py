"""The map that pans and zooms. `templates/map.html`, `map.css` and `map.js` show what it gives."""
