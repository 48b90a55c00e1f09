"""The limits of input and output, and what its work costs. A step is about 0.3 microseconds."""

MAX_COUNT = 32_767  # a width, a column or a repeat count in a format
MAX_DIGITS = 1_000  # d, m and e in a descriptor, and the size of a scale factor
MAX_NESTING = 50  # of a format's brackets
MAX_FORMAT = 100_000  # characters
MAX_LINE = 100_000  # characters in a formatted record that is written
MAX_NUMERAL = 10_000  # characters in a number that is read
MAX_NAME = 255  # characters in the name of a file
MAX_LINES_SHOWN = 1_000  # of a file that was written and never read
MAX_GAPS_SAVED = 10_000  # records that were passed over, in a direct-access file

# What a run's files hold is counted in bytes, with four to a storage unit.
MAX_HELD = 16_000_000
BYTES_FOR_RECORD = 16  # besides what is in it
BYTES_FOR_FILE = 1_000

STEPS_FOR_STATEMENT = 10
STEPS_FOR_RECORD = 5
STEPS_FOR_DESCRIPTOR = 2
STEPS_FOR_ITEM = 4  # that is only copied
STEPS_FOR_FIELD = 12  # an item that is written or read as text
STEPS_FOR_REAL = 15  # more, to convert it to or from decimal
STEPS_TO_PARSE = 6  # each character of a format that is made at run time
CHARACTERS_IN_STEP = 16
