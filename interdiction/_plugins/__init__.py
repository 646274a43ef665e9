"""What the kinds of plugin share: a name, and a registry."""
