"""The words around an equation give cues to what it is meant as."""

from __future__ import annotations

import re
from dataclasses import dataclass

_NAMING = (
    r"let|where|defin\w*|denot\w*|writ(?:e|ing)|put|set|introduc\w*|notation|call\w*|abbreviat\w*|in which"
    r"|change|transformation|coordinates"
)
_SUPPOSING = (
    r"if|iff|when(?:ever)?|since|because|suppos\w*|assum\w*|provided|unless|case|setting|substitut\w*|at|for"
    r"|conditions?|letting|taking|putting"
)
_SOLVING = (
    r"solv\w*|satisf\w*|equat(?:e|es|ing|ed)|setting|iff|such that|provided|intersect\w*|requir\w*|impos\w*"
    r"|there remains|this leaves|are equal"
    r"|(?:if|when|whenever|(?<=\w )where|unless|suppose|assume)(?: that)?(?=\W*$)"
    r"|(?:equilibri\w+|steady.states?|fixed points?|solutions?|roots?) (?:are given|occur|of(?=\W*$))"
)
_REWRITING = (
    r"expand\w*|expansion|simplif\w*|factor(?:s|ed|ing|i[sz]\w+)?|identit\w+|rewrit\w+|collect\w*"
    r"|complet\w+ the square|note that|observe that|comput\w+|calculat\w+|determinant|trace|discriminant"
)
_HEDGING = (
    r"solutions?|so that|suppos\w*|assum\w*|conditions?|roots?|isoclines?|constraints?|relations?|balance\w*"
    r"|curves?|must|needs?|equations?|equal|bifurcation|threshold|critical|sums? to|normali[sz]\w+|symmetr\w+"
)
_TRUNCATING = (
    r"neglect\w*|ignor\w+|omit\w*|dropp\w+|discard\w*|truncat\w+|(?:first|second|third|leading|higher|lowest).order"
    r"|lineari[sz]\w+|linear terms|for small|approximat\w+"
)
_VARYING = (
    r"modifi\w+|instead|variant|replac\w+|another|new|rescal\w+|revers\w+|perturb\w+|reduce[sd]?|extend\w*"
    r"|mapping|incidence|response|generali[sz]\w+"
)
_RESTING = r"equilibri\w+|steady|fixed points?|stationary|nullclines?"
_DENYING = r"common (?:mistake|error)|(?:not true|false) that|does not hold|tempting|erroneously|incorrectly"
_SOLVED_AFTER = re.compile(
    r"\W*(?:(?:which |this |it )?ha(?:s|ve) (?:\w+ ){0,3}(?:solution|root)|whose (?:\w+ )?(?:solution|root)"
    r"|(?:which )?(?:holds |is true )?(?:only )?(?:when|iff?)\b|solving|this equation|for$)",
    re.IGNORECASE,
)


def is_solved_after(words: str) -> bool:
    """Tell whether the words after an equation speak of its solutions."""
    return bool(_SOLVED_AFTER.match(words))


def is_declared(kind: str, before: str, after: str) -> bool:
    """Recognise "the matrix x", or "x and x be square matrices", where x stands for each formula."""
    named_before = re.search(
        rf"\b(?:{kind})(?: x(?: ,| and)+)* *$", " ".join(before.replace(",", " ,").split())
    )
    return bool(
        named_before or re.match(rf"(?:\W|and\b|x\b)*(?:be|is|are) +(?:[\w-]+ +){{0,3}}(?:{kind})\b", after)
    )


def _last(pattern: str, words: str) -> int:
    return max((each.end() for each in re.finditer(rf"\b(?:{pattern})\b", words)), default=0)


@dataclass(frozen=True)
class Cues:
    """`solving` words announce an equation; `hedging` ones only allow that it is one, or a special case."""

    naming: bool = False
    supposing: bool = False
    solving: bool = False
    rewriting: bool = False
    hedging: bool = False
    truncating: bool = False
    recalling: bool = False
    varying: bool = False
    denying: bool = False
    resting: bool = False

    @staticmethod
    def of(sentence: str) -> Cues:
        """Of naming and supposing the later word counts, and likewise of rewriting and its opposites."""
        words = sentence[-300:].lower()
        naming, supposing = _last(_NAMING, words), _last(_SUPPOSING, words)
        solving, rewriting = _last(_SOLVING, words), _last(_REWRITING, words)
        return Cues(
            naming=naming > supposing,
            supposing=supposing > naming,
            solving=solving > rewriting,
            rewriting=rewriting > solving,
            hedging=_last(_HEDGING, words) > rewriting,
            truncating=bool(_last(_TRUNCATING, words)),
            recalling=bool(_last(r"recall\w*", words)),
            varying=bool(_last(_VARYING, words)),
            denying=bool(_last(_DENYING, words)),
            resting=bool(_last(_RESTING, words)),
        )
