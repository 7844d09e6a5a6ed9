"""What is asked of a finished fit: whether a simpler one would do, and how far it rests on the choices made."""
