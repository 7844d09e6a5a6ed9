"""The words in a well-log study's columns `pattern` and `flag`. In a LAS file each becomes its index here."""

# Which of the two fluid patterns a depth accepts.
PATTERN_VERDICTS = ("neither", "uniform", "patchy", "either")

NO_FLAG = ""
P_ONLY = "P only"  # there is no Vs, so the answer is approximate
MISSING_INPUT = "missing input"
IMPOSSIBLE_INPUT = "impossible input"
NO_PHYSICAL_FRAME = "no physical frame"  # neither pattern gives a dry frame that can exist

FLAGS_WITH_AN_ANSWER = (NO_FLAG, P_ONLY)
FLAGS_WITHOUT_AN_ANSWER = (MISSING_INPUT, IMPOSSIBLE_INPUT, NO_PHYSICAL_FRAME)
FLAGS = (*FLAGS_WITH_AN_ANSWER, *FLAGS_WITHOUT_AN_ANSWER)
