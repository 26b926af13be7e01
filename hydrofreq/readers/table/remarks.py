"""A person's own flags and remarks. Only a remark that is nothing but a known word has a role."""

from hydrofreq.core.messages import Message, msg
from hydrofreq.core.record import Flag, Role
from hydrofreq.readers.sheet import Column
from hydrofreq.readers.table import vocabulary as v

_MEANINGS: tuple[tuple[Role, Message, str], ...] = (
    (
        "historic",
        msg("A historic peak, outside the gauged record"),
        "historic historical hist historique historico historica historisch historisches",
    ),
    (
        "rejected",
        msg("Marked as rejected in the file"),
        "rejected invalid rejete rejetee invalide rechazado rejeitado verworfen",
    ),
    (
        "estimated",
        msg("Estimated"),
        "e est estimate estimated estime estimee reconstitue estimado estimada geschatzt",
    ),
    (
        "doubtful",
        msg("Doubtful"),
        "doubtful suspect uncertain douteux douteuse incertain dudoso duvidoso fraglich unsicher",
    ),
    (
        "provisional",
        msg("Provisional"),
        "provisional preliminary preliminaire preliminar provisoire provisorio provisoria "
        "vorlaufig unchecked unapproved rohdaten ungepruft ungeprueft",
    ),
    (
        "regulated",
        msg("Affected by regulation or diversion"),
        "regulated influence regulado regularizado reguliert",
    ),
)


HISTORIC = "historic"


def heads_historic_floods(text: str) -> bool:
    """`Crues historiques`, above the floods that came before the gauge."""
    return len(text) < 60 and any(word.startswith("histori") for word in v.words(text))


def holds_remarks(cells: Column) -> bool:
    """Whether a column of a few words has one such as `provisional`, whatever its header."""
    if len(set(cells.view(slice(200)).tolist())) > 12 or len(texts := cells.distinct()[0]) > 12:
        return False
    return any(len(text) > 3 and explain_remark(text).role != "information" for text in texts)


def explain_remark(code: str) -> Flag:
    found = [word for word in v.words(code) if word not in v.VALUE | v.FLOW]
    for role, meaning, names in _MEANINGS:
        if len(found) == 1 and found[0] in names.split():
            return Flag(code, meaning, role)
    return Flag(code, msg("A remark or code in the file"))
