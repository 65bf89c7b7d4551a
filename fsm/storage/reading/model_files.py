"""Model files: the Open-PSA files that a project's models name, and a model in a file of its own."""

from collections.abc import Mapping
from pathlib import Path

from fsm.records.models.record import ModelRecord
from fsm.records.place import Place
from fsm.records.problems import InputError, Problem, key_problem, refusal
from fsm.records.values.fields import MAX_ID
from fsm.storage.files.decoding import decode, read_bytes
from fsm.storage.files.guard import file_inside
from fsm.text.message import Message, sentences
from fsm.text.suggestions import suggestion

MAX_MODEL_BYTES = 32 * 2**20


def is_open_psa(name: str) -> bool:
    return name.casefold().endswith(".xml")


def with_its_tree(record: ModelRecord, sources: Mapping[str, bytes], place: Place) -> ModelRecord:
    """The model with the tree of its Open-PSA file. That must be a record file, so that baselines carry it."""
    if record.open_psa is None:
        return record
    from fsm.storage.open_psa import read_tree

    files = [name for name in sources if is_open_psa(name)]
    named = [name for name in files if name == record.open_psa] or [
        name for name in files if name.casefold() == record.open_psa.casefold()
    ]
    if len(named) != 1:
        reason = sentences(
            Message('There is no file "{name}".', name=record.open_psa),
            suggestion(record.open_psa, files)
            or Message("Put it under models/, and name it as models/tree.xml."),
        )
        raise InputError([key_problem(place, ("open_psa",), reason)])
    return record.model_copy(update={"fault_tree": read_tree(sources[named[0]], named[0])})


def read_models(path: Path) -> list[ModelRecord]:
    """The models of one YAML or Open-PSA file. One without an id takes the file's name."""
    name = str(path)
    content = read_bytes(path, name, limit=MAX_MODEL_BYTES)
    stem = " ".join(path.stem.split())[:MAX_ID]
    if is_open_psa(name) or content.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
        from fsm.storage.open_psa import read_tree

        return [ModelRecord.model_construct(id=stem, fault_tree=read_tree(content, name))]

    from fsm.storage.validation import validate
    from fsm.storage.yaml.reader import read_records

    problems: list[Problem] = []
    records = []
    for raw in read_records(decode(content, name), name, problems):
        if isinstance(raw.data, dict):
            raw.data.setdefault("id", stem)
        if record := validate(ModelRecord, raw, {}, problems):
            records.append(with_its_tree(record, _file_named_by(record, path), raw.place(["open_psa"])))
    if problems:
        raise InputError(problems)
    if not records:
        raise refusal(name, Message("The file holds no model. Write a fault_tree, a markov or a petri_net."))
    return records


def _file_named_by(record: ModelRecord, path: Path) -> dict[str, bytes]:
    """The Open-PSA file, from the project that the file lies in, or else from beside it."""
    if record.open_psa is None:
        return {}
    from fsm.storage.files.layout import is_project

    folders = path.absolute().parents
    folder = next(filter(is_project, folders), folders[0])
    found = file_inside(folder, record.open_psa)
    return {record.open_psa: read_bytes(found, record.open_psa, limit=MAX_MODEL_BYTES)} if found else {}
