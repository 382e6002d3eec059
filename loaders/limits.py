"""The most that one load accepts. Each is far above real use; docs/input.md lists them."""

MIB = 2**20

# Four bytes a character still fit the 8 kB of a Neo4j index key.
ID_CHARACTERS = 1_000
SKILL_CHARACTERS = 500
NAME_CHARACTERS = 1_000

LINE_BYTES = 4 * MIB
COLUMNS = 20_000
CELLS = 500_000_000
TITLE_ROWS = 50
OPEN_QUOTES = 1_000
"""Each one makes the reader go back, so their number bounds the work."""

ARCHIVE_DEPTH = 5
ARCHIVE_FILES = 20_000
ARCHIVE_RATIO = 200
ARCHIVE_FREE_BYTES = 256 * MIB
"""An archive may unpack to this much whatever its ratio, since small files can pack very well."""

WORKBOOK_MEMORY_BYTES = 1_200 * MIB
XML_DEPTH = 20
PAJEK_VERTICES = 5_000_000
DERIVED_IMPLICATIONS = 1_000_000
