"""A population by age: its history, today's numbers, and their projection on the kernel's engine."""
