"""The panels of docs/gallery.md. Each file has a function of its own name, and the class it makes.

The function chooses the case to open on. The class has `call`, its `_defaults` and its `Setting`s,
what is `derived` from them, what a drag does, its `controls`, and last its `scene`.
"""
