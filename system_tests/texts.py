"""Drawn texts for the tests of the Python package."""

import itertools

# Each alphabet makes a str of another width. Lower-casing keeps these letters' offsets, and is their simple folding.
ALPHABETS = ["abAB", "aäÄ", "aЯяÄ", "я𐐀𐐨a"]


def draw(dice, longest):
    return "".join(dice.choices(dice.choice(ALPHABETS), k=dice.randrange(longest)))


def starts(text, needle):
    return [at for at in range(len(text) + 1) if text.startswith(needle, at)]


def chunked(dice, text):
    cuts = sorted(dice.choices(range(len(text) + 1), k=dice.choice([1, 30])))
    return [text[a:b] for a, b in itertools.pairwise([0, *cuts, len(text)])]
