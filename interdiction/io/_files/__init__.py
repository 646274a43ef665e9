"""Opening, decoding, limiting and replacing files, whatever they hold."""
