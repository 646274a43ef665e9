"""Names that stay harmless in other programs."""

import re

# Control codes, marks that reorder text, and what XML or UTF-8 cannot hold.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def visible(text: str) -> str:
    """The text with those spelled out."""
    return _UNSAFE.sub(lambda found: ascii(found[0])[1:-1], text)
