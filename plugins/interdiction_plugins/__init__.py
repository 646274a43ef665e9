"""The built-in problems. They use the framework as any other plugin would."""
