"""How close is close enough, for solvers and verifier alike."""

TIE_DB = 1e-9  # a link that needs no more than this above its limit is usable
TOLERANCE_DB = 1e-6  # the verifier's room for rounding in powers and SINRs
ROUNDING_DB = TOLERANCE_DB / 10  # what a solver may use of that room
VALUE_TOLERANCE = 1e-6  # values and bounds that differ by no more than this share count as equal
SLACK_DB = 2 * TOLERANCE_DB  # what a bound must give away, to hold for all that the verifier accepts
