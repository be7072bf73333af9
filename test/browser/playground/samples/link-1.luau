-- Zoë 🎮 <img src=x onerror=y()>
print("<b>from a link</b>")
