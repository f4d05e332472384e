"""Converting the columns of Python objects for the part that each plays: ids, tested values or labels."""

from ._columns import Codes, Unfit
from ._errors import ArgumentError
from ._mixed import Place, check_ids, encode, need_codes, refuse_objects_beside_typed_ids, spell_ids
from ._request import ReaderSettings
from ._rows import Rows
from ._spelling import as_tested_text, as_text, check_faithful


def _positions(references: list[str]) -> list[int]:
    return [int(reference) - 1 for reference in references]


def known_ends(rows: Rows, settings: ReaderSettings) -> list[int]:
    """The positions of the ends, if they are given or there are just two columns."""
    if settings.source or settings.keys:
        return _positions(settings.source + settings.target)
    for positions in (rows.ordinary(), list(range(len(rows.names)))):
        if len(positions) == 2:
            return positions
    return []


def convert_objects(rows: Rows, listed: list[list[Place]], settings: ReaderSettings, are_nodes: bool) -> Codes | None:
    """Replaces the objects among the edges and the `listed` vertices of each end, by codes where it can, or by text."""
    if settings.bipartite and not settings.source and rows.withheld and not known_ends(rows, settings):
        rows.unpack()
    ends = [Place(rows, position) for position in known_ends(rows, settings)] if rows.columns else []
    tested = rows.known_positions(settings.compared()) if rows.columns else []
    tested_texts = {}
    for position in tested:
        if rows.columns[position].kind == "objects":
            with rows.converting(position):
                tested_texts[position] = as_tested_text(rows.columns[position])

    codes = None
    if len(ends) == (1 if settings.keys else 2) and not settings.bipartite and len(listed[0]) < 2:
        codes = _encode_if_needed(ends, listed[0], tested, settings, are_nodes)
    if codes is None:
        _spell(rows, ends, listed, settings)
    for position, column in tested_texts.items():
        rows.columns[position] = column
    return codes


def _encode_if_needed(
    ends: list[Place], vertices: list[Place], tested: list[int], settings: ReaderSettings, are_nodes: bool
) -> Codes | None:
    rows = ends[0].table
    if need_codes(ends):
        for place in vertices:
            place.table.unpack()
    places = ends + [place for place in vertices if place.table.columns]
    if not need_codes(places):
        return None
    for end in ends:
        if end.position in tested:
            raise ArgumentError(
                f"`where` cannot test {rows.names[end.position]!r}, an end whose ids are Python objects"
            )
    for position in set(range(len(rows.names))) - {end.position for end in ends}:
        rows.withheld.setdefault(position, "is beside two columns of Python objects; give source and target")
    return encode(places, are_nodes=are_nodes, strict=settings.strict)


def _spell(rows: Rows, ends: list[Place], listed: list[list[Place]], settings: ReaderSettings) -> None:
    has_no_typed_ids = rows.count == 0 or (bool(rows.columns) and len(ends) <= 2)
    for places in listed:
        if len(places) == 1 and not (settings.bipartite and has_no_typed_ids):
            refuse_objects_beside_typed_ids(places[0])
    width = len(settings.source) or 1
    sides = [ends[:width] + listed[0], ends[width:] + listed[1]]
    if settings.bipartite:
        spaces = sides
    else:
        parts = [ends[:width], ends[width:], listed[0]]
        spaces = [
            [place for part in parts for place in part[index : index + 1]] for index in range(max(map(len, parts)))
        ]
    for places in spaces:
        spell_ids(places)
    if settings.bipartite and not ends:
        _spell_or_withhold(rows, are_ids=True)


def _spell_or_withhold(rows: Rows, are_ids: bool) -> None:
    """Converts each column of objects that can be, as it is not known which the library will read."""
    for position, column in enumerate(rows.columns):
        if column.kind == "objects":
            try:
                (check_ids if are_ids else check_faithful)(column.objects())
                rows.columns[position] = as_text(column)
            except Unfit as cause:
                rows.withhold(position, str(cause))


def convert_labels(rows: Rows, settings: ReaderSettings, codes: Codes | None) -> tuple[Codes | None, int | None]:
    """Converts a table of ids and labels.

    If the graph has `codes`, it returns them with new ones for any unknown ids, and the column that it has encoded.
    """
    if codes is not None or rows.withheld:
        rows.unpack()
    position = None
    if codes is not None:
        position = _id_column(rows, settings)
        rows.need([position])
        ids = rows.columns[position].objects()
        with rows.converting(position):
            codes = codes.extended(ids)
        rows.columns[position] = codes.encode(ids)
    _spell_or_withhold(rows, are_ids=False)
    return codes, position


def _id_column(labels: Rows, settings: ReaderSettings) -> int:
    if labels.columns and settings.source:
        return _positions(settings.source)[0]
    if len(labels.columns) == 2 and len(labels.levels) == 1:
        return labels.levels[0]
    if labels.columns and len(labels.ordinary()) == 2:
        return 0
    raise ArgumentError("the ids are Python objects of several types, so give id_column, or the labels as a dict")
