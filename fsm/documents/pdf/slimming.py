"""Fewer objects in a laid-out part, since joining holds those of all parts in memory."""

import io

import pikepdf
from pikepdf import Name

# WeasyPrint repeats these in each link, and in the form that it makes of each centred label of a drawing.
_REPEATED = {"/Form": ("/Resources", "/Group"), "/Link": ("/A", "/BS")}


def slimmed(content: bytes) -> bytes:
    with pikepdf.open(io.BytesIO(content)) as pdf:
        shared: dict[bytes, pikepdf.Object] = {}
        for one in pdf.objects:
            if not isinstance(one, pikepdf.Stream | pikepdf.Dictionary):
                continue
            for key in _REPEATED.get(str(one.get(Name.Subtype)), ()):
                if key in one:
                    text = one[key].unparse(resolved=True)
                    if text not in shared:
                        shared[text] = one[key] if one[key].is_indirect else pdf.make_indirect(one[key])
                    one[key] = shared[text]
        result = io.BytesIO()
        pdf.save(result, deterministic_id=True, fix_metadata_version=False)
        return result.getvalue()
