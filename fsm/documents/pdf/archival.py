"""What PDF/A-3b asks of a document as a whole. part_pdf has seen to its pages."""

from collections.abc import Mapping
from datetime import date
from xml.sax.saxutils import escape

import pikepdf
from pikepdf import Array, Dictionary, Name

from fsm.documents.pdf.pictures import srgb_profile
from fsm.version import __version__

_XMP = """<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?>
<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description rdf:about="" xmlns:pdfaid="http://www.aiim.org/pdfa/ns/id/" pdfaid:part="3" pdfaid:conformance="B"/>
<rdf:Description rdf:about="" xmlns:pdf="http://ns.adobe.com/pdf/1.3/" pdf:Producer="{producer}"/>
<rdf:Description rdf:about="" xmlns:dc="http://purl.org/dc/elements/1.1/">
<dc:title><rdf:Alt><rdf:li xml:lang="x-default">{title}</rdf:li></rdf:Alt></dc:title></rdf:Description>
</rdf:RDF></x:xmpmeta>
<?xpacket end="r"?>"""
_TYPES = {
    ".json": "application/json",
    ".yaml": "application/yaml",
    ".yml": "application/yaml",
    ".csv": "text/csv",
    ".zip": "application/zip",
}


def make_archival(pdf: pikepdf.Pdf, *, title: str, attachments: Mapping[str, bytes], day: date) -> None:
    """Holds no clock time and no machine's settings, so that the same input gives the same bytes."""
    # Not translated: the program's name
    title, producer = "".join(filter(str.isprintable, " ".join(title.split())))[:500], f"fsm {__version__}"
    pdf.trailer.Info = pdf.make_indirect(Dictionary(Title=title, Producer=producer))
    metadata = _XMP.format(title=escape(title), producer=producer).encode()
    pdf.Root.Metadata = pdf.make_stream(metadata, Type=Name.Metadata, Subtype=Name.XML)
    pdf.Root.Lang = "en-GB"
    if Name.OutputIntents not in pdf.Root:
        intent = Dictionary(
            Type=Name.OutputIntent,
            S=Name.GTS_PDFA1,
            OutputConditionIdentifier="sRGB IEC61966-2.1",
            DestOutputProfile=pdf.make_stream(srgb_profile(), N=3),
        )
        pdf.Root.OutputIntents = Array([intent])
    associated = []
    for name, content in attachments.items():
        kind = _TYPES.get(name[name.rfind(".") :].casefold(), "application/octet-stream")
        stamp = f"D:{day:%Y%m%d}000000Z"
        role = Name.Source if "/" in name else Name.Data
        file = pikepdf.AttachedFileSpec(
            pdf,
            content,
            filename=name,
            mime_type=kind,
            creation_date=stamp,
            mod_date=stamp,
            relationship=role,
            description=name,
        )
        pdf.attachments[name] = file
        associated.append(file.obj)
    if associated:
        pdf.Root.AF = Array(associated)
