"""The advice that reports print. Each sentence serves the warnings that have one cause."""

from hydrofreq.core.messages import msg

BORROW = msg("Borrow the shape from other rivers (preset: network), or add historical floods.")
COMPARE_CANDIDATES = msg(
    "Compare the candidates (candidates.csv) before you choose a design value."
)
EXPLAIN_CHANGE = msg("Look for the cause, then exclude the years before it or set trend.")
CHECK_REGIME = msg("Check that the years used stand for the river as it will be run.")
ASK_AGENCY = msg("Ask the agency how far these values can be trusted.")
CHECK_YEARS = msg("Check these years in observations.csv.")
COMPARE_LIMITS = msg("Compare the limits with those of another method or candidate.")
ADOPT_ANOTHER = msg("Adopt a candidate that suits these data.")

# A report prints one of these instead, where the station cannot follow all of the usual advice.
BORROW_ONLY = msg("Borrow the shape from other rivers.")
ALLOW_MARGIN = msg("Allow a margin, and compare with neighbouring stations.")
EXPLAIN_CHANGE_ONLY = msg(
    "Look for the cause, and leave out the years that are unlike the present."
)
