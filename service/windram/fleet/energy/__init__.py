"""Production, and the energy that stops and derates cost."""
