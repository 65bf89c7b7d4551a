"""A stranger's PDF that unpacks to far more than its size."""

import os
import sys
import zlib

import pikepdf
import pytest

from fsm.documents import pdf_contents as reading
from tests.support import run


def packed_spaces(megabytes):
    """After a full flush, each megabyte packs to the same bytes."""
    packer = zlib.compressobj()
    first, next_one = (packer.compress(b" " * 2**20) + packer.flush(zlib.Z_FULL_FLUSH) for _ in range(2))
    return first + next_one * (megabytes - 1)


def audit_of(path, fill):
    with pikepdf.new() as pdf:
        pdf.attachments["manifest.json"] = b"{}"
        fill(pdf, pdf.add_blank_page())
        pdf.save(path, compress_streams=False, stream_decode_level=pikepdf.StreamDecodeLevel.none)
    result = run("audit", path)
    assert result.exit_code == 2
    return result.stderr


def test_a_page_of_4_gb_is_refused_by_name(tmp_path):
    def fill(pdf, page):
        page.Contents = pdf.make_stream(packed_spaces(4096), Filter=pikepdf.Name.FlateDecode)

    assert "page 1 unpacks to more than the limit" in audit_of(tmp_path / "a.pdf", fill)


def test_many_pages_that_share_one_large_drawing_are_refused(tmp_path):
    def fill(pdf, page):
        drawing = pdf.make_stream(packed_spaces(30), Filter=pikepdf.Name.FlateDecode)
        for _ in range(200):
            pdf.add_blank_page().Contents = drawing

    assert "its pages unpack to more than the limit" in audit_of(tmp_path / "a.pdf", fill)


@pytest.mark.skipif(sys.platform != "linux", reason="macOS and Wine do not enforce the cap")
@pytest.mark.parametrize("where", ["form", "two filters"])
def test_what_unpacks_elsewhere_meets_the_cap_on_memory(tmp_path, where):
    def fill(pdf, page):
        flate, content = pikepdf.Name.FlateDecode, packed_spaces(900)
        if where == "form":
            form = pdf.make_stream(content, Filter=flate, Subtype=pikepdf.Name.Form, BBox=[0, 0, 9, 9])
            page.Contents = pdf.make_stream(page.add_resource(form, pikepdf.Name.XObject).unparse() + b" Do")
        else:
            page.Contents = pdf.make_stream(zlib.compress(content), Filter=[flate, flate])

    assert "more memory than the limit" in audit_of(tmp_path / "a.pdf", fill)


def test_reading_has_a_time_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(reading.Caps, "for_size", lambda size: reading.Caps(0, 0, seconds=0))
    assert "takes longer to read than the limit" in audit_of(tmp_path / "a.pdf", lambda pdf, page: None)


def test_a_large_file_is_refused_by_its_size(tmp_path, monkeypatch):
    monkeypatch.setattr(reading, "MAX_DOSSIER_BYTES", 2**20)
    (tmp_path / "a.pdf").touch()
    os.truncate(tmp_path / "a.pdf", 2**20 + 1)
    assert "larger than the limit of 1 MB" in run("audit", tmp_path / "a.pdf").stderr
