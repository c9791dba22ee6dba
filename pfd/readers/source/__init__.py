"""From a path to text: unpacking, decoding, limits, and how a fault in a file is worded."""

from pfd.readers.source.origin import SAVE_AGAIN, LimitError, Origin, shown
from pfd.readers.source.text import InputFile

__all__ = ["SAVE_AGAIN", "InputFile", "LimitError", "Origin", "shown"]
