"""What the header of a column says about its role. The cells are examined elsewhere."""

import re
import unicodedata
from collections.abc import Set
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from mindist_bench.formats.headers import vocabulary as vocab
from mindist_bench.formats.names import normalise

FALLBACK_POSITION = 10**9
"""The position of "Backup choice", which comes after every numbered choice."""

_MAX_READ = 400
_WORD = re.compile(r"\d{1,9}(?:st|nd|rd|th)?|[^\W\d_]+|#")
_LETTERED = re.compile(r"[ _][AI]$", re.IGNORECASE)  # "Lab A" is a name, though "a" is a filler
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")
# Google Forms writes "Question [Row]", and Qualtrics "Question - Row".
_PARTS = re.compile(r"(.*)\[(.+)\]\s*|(.+?)\s+-\s+(.+)", re.DOTALL)
_QUESTION_NUMBER = re.compile(r"^\s*(?:Q\d+[.):]?|\d+[.)])\s+(?=\S+\s+\S)", re.IGNORECASE)
_NO_POSITION = re.compile(
    r"\b(?:(?:top|up to|at least) (?:\d+|two|three|four|five|ten)\b(?!\s*$)"
    r"|(?:best|favou?rite|preferred|wanted)(?: \w+)? first|\d+\s*(?:=|is\b|being\b)[\w ]*"
    r"|(?:the|these) \d+(?= [a-z]+s\b)"
    r"|\d+ ?(?:to|-) ?\d+|most to least|best to worst|(?:19|20)\d\d[-/]\d+)",
    re.IGNORECASE,
)
_INSTRUCTION = re.compile(
    r"(?:[(,.?]|\s-)\s*(?:if|do not|don.t|leave|note:|must|cannot|not the same)(?!\w)[^()\[\]]*"
    r"|^\s*if\b[^,]*,",
    re.IGNORECASE,
)
_WORST_FIRST = re.compile(
    r"\b(?:worst|least)\b[\w ]{0,15} (?:to (?:the )?(?:best|most)|first)\b", re.IGNORECASE
)
_HIGH_FIRST = re.compile(
    r"\b(?:high|large|big)\w*(?: \w+){0,2} ?=? ?(?:better|best|first)\b"
    r"|\b1 ?(?:=|is) ?(?:low|last)",
    re.IGNORECASE,
)
_GIVING_UP = re.compile(
    r"\bto (?:give (?:up|away)|leave|vacate|drop|(?:swap|switch|move) (?:out|from)|trade away)\b",
    re.IGNORECASE,
)
_STANDARD_CHOICE = re.compile(r"choice(\d{1,9})|(\d{1,9})(?:st|nd|rd|th)choice")


def header_key(header: str) -> str:
    """Make the key that `Choice 1`, `choice_1` and `CHOICE #1` share."""
    return re.sub(r"[_.:#*-]", "", normalise(header))


def words_of(text: str) -> list[str]:
    letters = unicodedata.normalize("NFKD", _CAMEL_HUMP.sub(" ", text[:_MAX_READ]).casefold())
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return _WORD.findall(bare.replace("œ", "oe"))


def ordinal(word: str) -> int | None:
    """Read the number that an ordinal stands for, such as 2 for "2nd" and for "second"."""
    if word[0].isdecimal() and not word.isdecimal():
        return int(word[:-2])
    return vocab.ORDINALS.get(word)


@dataclass(frozen=True)
class Header:
    text: str

    @cached_property
    def key(self) -> str:
        return header_key(self.text)

    @cached_property
    def words(self) -> frozenset[str]:
        # The corner of a grid, "Student \ Project", is the header of the column below it.
        own = self.text.partition("\\")[0]
        return frozenset(words_of(_question(own)))

    @cached_property
    def parts(self) -> tuple[str, str]:
        """The question that several columns share, if any, and this column's own label."""
        if len(self.text) < 10 * _MAX_READ and (match := _PARTS.fullmatch(self.text)):
            return (match[1] or match[3] or "").strip(), (match[2] or match[4]).strip()
        return "", self.text

    def has(self, words: Set[str]) -> bool:
        return not self.words.isdisjoint(words)

    def only(self, words: Set[str], besides: Set[str] = frozenset()) -> bool:
        """Tell whether the header has one of `words`, and otherwise only `besides` and fillers."""
        other_words = self.words - words - besides - vocab.FILLER
        return self.has(words) and not other_words and not _LETTERED.search(self.text)

    @cached_property
    def is_standard(self) -> bool:
        """Whether this is one of the documented headers."""
        plain = ("agent", "endowment", "cost", "choice", "object", "rank")
        return self.key in plain or bool(_STANDARD_CHOICE.fullmatch(self.key))

    @cached_property
    def position(self) -> int | None:
        """The position in the preference list, if this heads a first, second, … choice."""
        if standard := _STANDARD_CHOICE.fullmatch(self.key):
            return int(standard[1] or standard[2])
        if self.has(vocab.REMARK | vocab.UNWANTED):
            return None
        question, label = self.parts
        if question and (bare := re.fullmatch(r"\d{1,3}", label)):
            return int(bare[0]) if self.has(vocab.PREFERENCE) else None
        place = None if question and _INSTRUCTION.match(f" - {label}") else _position(label)
        return _position(question) if place is None else place

    @cached_property
    def is_preference(self) -> bool:
        if self.position is not None:
            return True
        is_about_now = self.words & {"current", "currently", "now"} and "instead" not in self.words
        if self.has(vocab.REMARK | vocab.UNWANTED) or is_about_now or _GIVING_UP.search(self.text):
            return False
        return self.has(vocab.PREFERENCE) or self.only({"new", "to"}, vocab.OBJECT | {"move"})

    @cached_property
    def is_negative(self) -> bool:
        """Whether the objects below it are unwanted, or come worst first."""
        is_refusal = self.has(vocab.REFUSAL) and not self.has(vocab.RANK | vocab.SCORE)
        return is_refusal or bool(_WORST_FIRST.search(self.text))

    @cached_property
    def suggests_endowment(self) -> bool:
        is_other = self.has(vocab.PREFERENCE | vocab.REMARK) or _WORST_FIRST.search(self.text)
        return self.has(vocab.ENDOWMENT) and not is_other

    @cached_property
    def is_endowment(self) -> bool:
        """Whether it names the endowment whatever the cells hold, as "Your current room" does."""
        return self.only(vocab.ENDOWMENT, vocab.OBJECT | vocab.IDENTIFIER)

    @cached_property
    def is_object(self) -> bool:
        """Whether it names a kind of object, as "Room" and "Project ID" do."""
        return self.only(vocab.OBJECT, vocab.IDENTIFIER | {"name", "title"})

    @cached_property
    def is_person(self) -> bool:
        """Whether it is like "Your name", "Tenant", or "Name2" from Microsoft Forms."""
        besides = vocab.GIVEN_NAME | vocab.FAMILY_NAME | {"and", "recipient", "1", "2"}
        return self.only(vocab.PERSON | {"surname", "forename", "vorname", "nachname"}, besides)

    @cached_property
    def is_personal_id(self) -> bool:
        """Whether it identifies a person across answers, as "Student number" and "E-mail" do."""
        if self.has(vocab.ACCOUNT):
            return self.only(vocab.ACCOUNT, vocab.PERSON | {"address", "e", "id", "recipient"})
        return self.has(vocab.PERSON) and self.only(vocab.IDENTIFIER, vocab.PERSON)

    @cached_property
    def is_agent(self) -> bool:
        return self.is_person or self.is_personal_id

    @cached_property
    def is_serial(self) -> bool:
        """Whether it is like "ID" or "Response ID", which may number answers and not people."""
        return self.only(vocab.IDENTIFIER, {"response", "submission"})

    @cached_property
    def is_time(self) -> bool:
        is_dated = self.only({"date", "time"}, vocab.TIME_DETAIL | {"last"})
        return self.has(vocab.TIME) or (is_dated and self.has(vocab.TIME_DETAIL))

    @cached_property
    def is_cost(self) -> bool:
        return self.only(vocab.COST, vocab.COST_DETAIL)

    @cached_property
    def is_priority(self) -> bool:
        """Whether 1 goes first, as under "Priority" or "Place" but not "Priority points"."""
        is_other = self.has(vocab.WELFARE | vocab.REMARK | {"date", "days", "months", "years"})
        runs_down = _HIGH_FIRST.search(self.text)
        return self.has(vocab.PRECEDENCE) and not (is_other or runs_down or self.is_negative)

    @cached_property
    def is_metadata(self) -> bool:
        """Whether the column describes the person or the answer, so its numbers are not objects."""
        is_measure = self.has(vocab.MEASURE) and not (self.has(vocab.OBJECT) or self.is_preference)
        return is_measure or self.is_agent or self.is_serial or self.is_time or self.is_cost

    @cached_property
    def is_familiar(self) -> bool:
        """Whether the text reads like a header rather than like a data cell."""
        if self.is_person:
            return not self.words & {"1", "2"}
        is_role = self.is_preference or self.suggests_endowment or self.is_object or self.is_cost
        is_form_field = self.is_personal_id or self.is_serial or self.is_time
        return is_role or is_form_field or self.has(vocab.CAPACITY | vocab.WELFARE)


def _question(text: str) -> str:
    """Strip a question of its number, and of instructions such as "(leave blank if none)"."""
    return _INSTRUCTION.sub(" ", _QUESTION_NUMBER.sub("", text[: 10 * _MAX_READ]))


def _position(text: str) -> int | None:
    text = _NO_POSITION.sub(" ", _question(text))
    words = words_of(text)
    places = {word for word in words if ordinal(word) or word.isdecimal() or word in vocab.BEST}
    is_bare = not set(words) - places - vocab.OBJECT - vocab.FILLER - {"#"}
    is_ordered = "#" in words or any(not word.isdecimal() for word in places)
    if vocab.PREFERENCE.isdisjoint(words) and not (is_bare and is_ordered):
        return None
    # In "Choice 2 (if the first is full)", the words outside the brackets count first.
    for part in (words_of(re.sub(r"\(.*?\)", " ", text)), words):
        if (place := _stated_place(part)) is not None:
            return place
    if "last" in words:
        return FALLBACK_POSITION + 1
    if not vocab.FALLBACK.isdisjoint(words):
        return FALLBACK_POSITION
    return None if vocab.BEST.isdisjoint(words) else 1


def _stated_place(words: list[str]) -> int | None:
    # In "Second year: first choice", the ordinal that stands before "choice" counts.
    for word, after in pairwise(words):
        if after in vocab.PREFERENCE and (place := ordinal(word)):
            return place
    for before, word in zip(["", *words], words, strict=False):
        if place := ordinal(word):
            return place
        if word.isdecimal() and len(word) < 4 and (before in vocab.PREFERENCE or before == "#"):
            return int(word)
    if len(words) == 2 and words[0] in vocab.PREFERENCE and words[1] in vocab.CARDINALS:
        return vocab.CARDINALS[words[1]]
    return next((int(word) for word in words if word.isdecimal() and len(word) < 4), None)
